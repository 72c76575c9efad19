// Importance sampling tuned by the cross-entropy method (Rubinstein and Kroese 2004), with a mixture where the paying
// region has several parts (Kurtz and Song 2013).
import { z } from 'zod';
import * as field from '../fields';
import { tuneCrossEntropy } from '../importance/cross-entropy';
import { withStepsForTwoPhases } from '../importance/measures/piecewise-layout';
import { missedRegion } from '../importance/second-opinion';
import { Sampler } from '../sampling/sampler';
import { defineEstimator } from './definition';

export const ROUGH_TUNING_PATHS = 10_000;

export const crossEntropy = defineEstimator({
  schema: z.strictObject({ type: z.literal('cross-entropy'), samples: field.samples(50_000) }),
  boundsPayoff: true,
  splitsLegs: true,
  refine: withStepsForTwoPhases,
  roughCost: ({ samples }, problem) => (samples + ROUGH_TUNING_PATHS) * problem.steps,

  run(problem, { samples }, random) {
    const { proposal, missesRegion, diagnostics } = tuneCrossEntropy(problem, random);
    const outcome = new Sampler({ fine: problem, proposal }, random).tally(samples).outcome(diagnostics);
    return missesRegion ? { ...outcome, warnings: [...outcome.warnings, missedRegion] } : outcome;
  },
});
