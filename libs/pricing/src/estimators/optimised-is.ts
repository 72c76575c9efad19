// Importance sampling with a tuned drift and terminal scale: chapters 2 and 3 of the Oxford MSc thesis on multilevel
// Monte Carlo with importance sampling (2015).
import { z } from 'zod';
import * as field from '../fields';
import { Tuner, describeProposal, lacksTilt, normalsFor, pilotSamples, tune } from '../importance/least-variance';
import { inBlocks } from '../problem/block';
import { Paths } from '../sampling/sampler';
import { Tally } from '../sampling/tally';
import { defineEstimator } from './definition';

export const optimisedIs = defineEstimator({
  schema: z.strictObject({
    type: z.literal('optimised-is'),
    samples: field.samples(100_000),
    pilotSamples: pilotSamples.default(5000),
    tune,
  }),
  lacks: lacksTilt,
  roughCost: (spec, { steps }) => (spec.samples + 3 * spec.pilotSamples) * (steps + 4),

  run(problem, spec, random) {
    const tuner = new Tuner(problem, spec, random);
    const proposal = tuner.tune({ fine: problem });

    const normals = normalsFor(proposal, problem, random);
    const paths = new Paths({ fine: problem }, normals, random);
    const tally = new Tally();
    inBlocks(spec.samples, (count) => {
      paths.simulate(count);
      tally.add(paths.fine, normals.weights(count));
    });
    return tally.outcome({ drifts: describeProposal(proposal, problem), tuningPathSteps: tuner.pathSteps });
  },
});
