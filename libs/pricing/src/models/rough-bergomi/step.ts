// The law of each step of rough Bergomi. Let Y = √(2H) ∫(t − s)^(H − ½) dW. What the earlier steps' increments of W say
// of the mean of Y over a step is a weighted sum of the factors. The step expects the exponential of that as its
// variance, scaled by the sum's own variance on this very grid, so that the forward variance is met exactly.
import { exp, log, pow, simd } from '@tailrun/kernels';
import type { Step } from '../../problem/grid';
import { sumOf, sumOver } from '../../vectors';
import type { Factor } from './factors';
import { nearStep, type NearStep } from './near-step';

export interface RoughBergomi {
  hurst: number;
  eta: number;
  rho: number;
  forwardVariance: number;
}

export interface StepLaw extends NearStep {
  /** The log of the root of the step's expected variance is this + the sum of the factors, at the step's start. */
  base: number;
  /** Over the step, factor = decay × factor + gain × z. These also give each factor its weight in the next step. */
  decays: number[];
  gains: number[];
}

/** The mean of exp(−rate·t) from 0 to a time. */
export function meanDecay(rate: number, time: number): number {
  return simd.decayedTime(rate, time) / time;
}

export function stepLaws(model: RoughBergomi, factors: Factor[], steps: readonly Step[]): StepLaw[] {
  const { hurst, eta, rho, forwardVariance } = model;
  const covariance = factors.map(() => factors.map(() => 0));
  const nearStepOf = nearStep(hurst, rho);
  return steps.map(({ index, start, end, dt }) => {
    const pastVariance = 4 * sumOver(covariance, sumOf);
    const unknownVariance = eta * eta * meanPower(start, end, 2 * hurst) - pastVariance;

    const now = factors.map(({ rate }) => meanDecay(rate, dt));
    const next = factors.map(({ rate }) => meanDecay(rate, steps[index + 1]?.dt ?? dt));
    const decays = factors.map(({ rate }, j) => (exp(-rate * dt) * next[j]) / now[j]);
    const gains = factors.map(({ weight }, j) => (eta / 2) * weight * now[j] * next[j] * Math.sqrt(dt));
    for (const [j, row] of covariance.entries())
      for (let k = 0; k < row.length; k++) row[k] = decays[j] * decays[k] * row[k] + gains[j] * gains[k];

    const base = log(forwardVariance * dt) / 2 - pastVariance / 4;
    return { base, decays, gains, ...nearStepOf(eta * pow(dt, hurst), unknownVariance) };
  });
}

/** The mean of t^power between two times. */
function meanPower(from: number, to: number, power: number): number {
  return (pow(to, power + 1) - pow(from, power + 1)) / ((power + 1) * (to - from));
}
