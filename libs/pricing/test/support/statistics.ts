import { estimate } from '@tailrun/pricing';
import { expect } from 'vitest';

export const SIGMAS = 4.5;

export function average(values) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Independent runs of a point, with their mean and its error, which owes nothing to the runs' own. */
export function repeat(point, count, options = {}) {
  const runs = Array.from({ length: count }, (_, run) => estimate(point, { ...options, seed: run + 1 }));
  const mean = average(runs.map((run) => run.estimate));
  const variance = (average(runs.map((run) => (run.estimate - mean) ** 2)) * count) / (count - 1);
  return { runs, estimate: mean, variance, stdError: Math.sqrt(variance / count) };
}

/** The truth is a number, or another estimate with its error. The joint error must be below a share of it. */
export function expectAgreement(result, truth, relativeError) {
  const { estimate: price, stdError: uncertainty } =
    typeof truth === 'number' ? { estimate: truth, stdError: 0 } : truth;
  expect(result.stdError).not.toBeNull();
  const stdError = Math.hypot(result.stdError, uncertainty);
  expect(stdError / Math.abs(price), 'the relative error').toBeLessThan(relativeError);
  expect(Math.abs(result.estimate - price) / stdError, `${result.estimate} against ${price}`).toBeLessThan(SIGMAS);
}

/** The mean of the runs' own variances over the variance between them. It is 1 where error bars are honest. */
export function honesty({ runs, variance }) {
  return average(runs.map((run) => run.stdError ** 2)) / variance;
}

export function coverage({ runs }, price) {
  return average(runs.map(({ interval }) => +(interval !== null && interval[0] <= price && price <= interval[1])));
}

export function warningCodes(run) {
  return run.warnings.map(({ code }) => code);
}
