// Dynamic importance sampling: section 4.3 of "Importance Sampling for Rainbow Option Pricing" (Stochastic Systems,
// 2025). Each concave piece of the log payoff gives an affine subsolution, and a path drifts towards the peaks of the
// pieces that look best from where it stands.
import { column, columns, simd, type Column } from '@tailrun/kernels';
import { z } from 'zod';
import { concavePieces } from '../capabilities/concave-pieces';
import * as field from '../fields';
import { FEEDBACK_STEPS, constantDrift, feedbackDrift, type Feedback } from '../importance/measures/feedback-drift';
import { piecePeaks, type Peak } from '../importance/piece-peak';
import { StraightPaths } from '../importance/straight-paths';
import { BLOCK_SIZE } from '../problem/block';
import { Sampler } from '../sampling/sampler';
import { dot, lengthOf, zeros } from '../vectors';
import { defineEstimator, needing } from './definition';

export const dynamicIs = defineEstimator({
  schema: z.strictObject({
    type: z.literal('dynamic-is'),
    samples: field.samples(100_000),
    mollification: z.number().min(1e-6).max(100).default(0.1).describe('How softly the drift switches between pieces'),
  }),
  defaultSteps: (fewest) => Math.max(fewest, FEEDBACK_STEPS),

  lacks(problem) {
    if (!problem.model.brownian) return 'a model whose log returns are Brownian motions, as in Black–Scholes';
    return needing(concavePieces)(problem);
  },

  roughCost: ({ samples }, problem) => 2 * samples * problem.steps,

  run(problem, { samples, mollification }, random) {
    const peaks = piecePeaks(problem.get(concavePieces), new StraightPaths(problem));
    const feedback =
      peaks.length > 1
        ? towardsBestPeaks(peaks, mollification)
        : constantDrift(peaks[0]?.at ?? zeros(problem.dynamics.drivers));
    const distances = peaks.slice(0, 64).map(({ at }) => lengthOf(at));
    return new Sampler({ fine: problem, proposal: feedbackDrift(feedback) }, random)
      .tally(samples)
      .outcome({ distances });
  },
});

/** The drift is Σ ρᵢzᵢ/T, where zᵢ is a peak and ρᵢ ∝ exp(−Vᵢ/δ). */
function towardsBestPeaks(peaks: readonly Peak[], mollification: number): Feedback {
  const shares = columns(peaks.length, BLOCK_SIZE);
  const [top, total] = [column(BLOCK_SIZE), column(BLOCK_SIZE)];

  /** −Vᵢ/δ */
  function writeMerit(count: number, out: Column, peak: Peak, time: number, positions: readonly Column[]): void {
    const { at, logPayoff } = peak;
    simd.fill(count, out, (logPayoff - ((1 + time) * dot(at, at)) / 2) / mollification);
    for (let driver = 0; driver < at.length; driver++) {
      if (at[driver] !== 0) simd.addScaled(count, out, positions[driver], at[driver] / mollification);
    }
  }

  return (count, time, positions, drifts) => {
    peaks.forEach((peak, i) => writeMerit(count, shares[i], peak, time, positions));
    simd.copy(count, top, shares[0]);
    for (let i = 1; i < shares.length; i++) simd.maximum(count, top, top, shares[i]);
    simd.fill(count, total, 0);
    for (const share of shares) simd.addRelativeExponentials(count, total, share, top);

    simd.reciprocals(count, total, total, 1);
    drifts.forEach((drift, driver) => {
      simd.fill(count, drift, 0);
      for (let i = 0; i < peaks.length; i++) {
        if (peaks[i].at[driver] !== 0) simd.addScaled(count, drift, shares[i], peaks[i].at[driver]);
      }
      simd.multiply(count, drift, drift, total);
    });
  };
}
