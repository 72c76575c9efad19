// Universal importance sampling: section 5.4 of "Importance Sampling for Rainbow Option Pricing" (Stochastic Systems,
// 2025). Every path drifts straight away from the origin, at the speed that reaches the nearest paying point by maturity.
import { column, simd } from '@tailrun/kernels';
import { z } from 'zod';
import * as field from '../fields';
import { FEEDBACK_STEPS, feedbackDrift, type Feedback } from '../importance/measures/feedback-drift';
import { nearestPayingPoint } from '../importance/nearest-paying';
import { withSecondOpinion } from '../importance/second-opinion';
import { BLOCK_SIZE } from '../problem/block';
import { Sampler } from '../sampling/sampler';
import { lengthOf } from '../vectors';
import { defineEstimator } from './definition';

export const universalIs = defineEstimator({
  schema: z.strictObject({ type: z.literal('universal-is'), samples: field.samples(100_000) }),
  defaultSteps: (fewest) => Math.max(fewest, FEEDBACK_STEPS),

  lacks({ model, contract }) {
    if (!model.brownian) return 'a model whose log returns are Brownian motions, as in Black–Scholes';
    return contract.monitoring === 1 ? undefined : 'a payoff on the final spots alone';
  },

  roughCost: ({ samples }, problem) => samples * problem.steps,

  run(problem, { samples }, random) {
    const distance = lengthOf(nearestPayingPoint(problem, random));
    const proposal = feedbackDrift(outwards(distance));
    const outcome = new Sampler({ fine: problem, proposal }, random).tally(samples).outcome({ distance });
    return withSecondOpinion(outcome, problem, random);
  },
});

/** At the origin no way leads further out than another, so the first step has no drift. */
function outwards(speed: number): Feedback {
  const scale = column(BLOCK_SIZE);
  return (count, _time, positions, drifts) => {
    simd.fill(count, scale, 0);
    for (const position of positions) simd.addProduct(count, scale, position, position);
    simd.reciprocalRoots(count, scale, scale, speed);
    drifts.forEach((drift, driver) => simd.multiply(count, drift, positions[driver], scale));
  };
}
