// Importance sampling with a tuned drift and terminal scale: chapters 2 and 3 of the Oxford MSc thesis on multilevel
// Monte Carlo with importance sampling (2015).
import { z } from 'zod';
import * as field from '../fields';
import { Tuner, describeRegions, lacksTilt, pilotSamples, tune } from '../importance/least-variance';
import { withSecondOpinion } from '../importance/second-opinion';
import { Sampler } from '../sampling/sampler';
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
    const regions = tuner.tune({ fine: problem });
    const sampler = new Sampler({ fine: problem, proposal: tuner.proposalOf(regions), shortcuts: true }, random);
    const outcome = sampler
      .tally(spec.samples)
      .outcome({ drifts: describeRegions(regions, problem), tuningPathSteps: tuner.pathSteps });
    return withSecondOpinion(outcome, problem, random);
  },
});
