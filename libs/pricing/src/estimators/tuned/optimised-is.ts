// Importance sampling with a tuned drift and terminal scale: chapters 2 and 3 of the Oxford MSc thesis on multilevel
// Monte Carlo with importance sampling (2015).
import { z } from 'zod';
import * as field from '../../fields';
import { inBlocks } from '../../problem/block';
import { Tally } from '../../sampling/tally';
import { defineEstimator } from '../definition';
import { Paths } from '../multilevel/paths';
import { Tuner, describeProposal, lacksTilt, normalsFor, tuningFields } from './tune';

export const optimisedIs = defineEstimator({
  schema: z.strictObject({ type: z.literal('optimised-is'), samples: field.samples(100_000), ...tuningFields }),
  lacks: lacksTilt,
  roughCost: ({ samples, pilotSamples }, { steps }) => (samples + 3 * pilotSamples) * (steps + 4),

  run(problem, spec, random) {
    const tuner = new Tuner(problem, spec, random);
    const proposal = tuner.tune({ fine: problem });

    const paths = new Paths({ fine: problem }, random);
    const normals = normalsFor(proposal, problem, random);
    const tally = new Tally();
    inBlocks(spec.samples, (count) => {
      paths.simulate(count, normals);
      tally.add(paths.fine, normals.weights(count));
    });
    return tally.outcome({ drifts: describeProposal(proposal, problem), tuningPathSteps: tuner.pathSteps });
  },
});
