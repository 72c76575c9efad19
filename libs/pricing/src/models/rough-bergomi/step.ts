// The law of each step of rough Bergomi. Let Y = √(2H) ∫(t − s)^(H − ½) dW. What the earlier steps' increments of W say
// of the mean of Y over a step is a weighted sum of the factors. The step expects the exponential of that as its
// variance, scaled by the sum's own variance on this very grid, so that the forward variance is met exactly.
import { exp, log, pow, simd } from '@tailrun/kernels';
import type { Step } from '../../problem/grid';
import { dot } from '../../vectors';
import type { Factor } from './factors';
import { nearStep, type NearStep } from './near-step';

export interface RoughBergomi {
  hurst: number;
  eta: number;
  rho: number;
  forwardVariance: number;
}

export interface StepLaw extends NearStep {
  /** The log of the root of the step's expected variance is this + Σ weight × factor, at the step's start. */
  base: number;
  weights: number[];
  /** Over the step, factor = decay × factor + gain × z. */
  decays: number[];
  gains: number[];
}

export function stepLaws(model: RoughBergomi, factors: Factor[], steps: readonly Step[]): StepLaw[] {
  const { hurst, eta, rho, forwardVariance } = model;
  const covariance = factors.map(() => factors.map(() => 0));
  const nearStepOf = nearStep(hurst, rho);
  return steps.map(({ start, end, dt }) => {
    const meanDecays = factors.map(({ rate }) => simd.decayedTime(rate, dt) / dt);
    const weights = factors.map(({ weight }, j) => eta * weight * meanDecays[j]);
    const pastVariance = dot(
      weights,
      covariance.map((row) => dot(row, weights)),
    );

    const decays = factors.map(({ rate }) => exp(-rate * dt));
    const gains = meanDecays.map((meanDecay) => meanDecay * Math.sqrt(dt));
    for (const [j, row] of covariance.entries())
      for (let k = 0; k < row.length; k++) row[k] = decays[j] * decays[k] * row[k] + gains[j] * gains[k];

    const unknownVariance = eta * eta * meanPower(start, end, 2 * hurst) - pastVariance;
    return {
      base: log(forwardVariance * dt) / 2 - pastVariance / 4,
      weights: weights.map((weight) => weight / 2),
      ...nearStepOf(eta * pow(dt, hurst), unknownVariance),
      decays,
      gains,
    };
  });
}

/** The mean of t^power between two times. */
function meanPower(from: number, to: number, power: number): number {
  return (pow(to, power + 1) - pow(from, power + 1)) / ((power + 1) * (to - from));
}
