import quantile from '@stdlib/stats-base-dists-t-quantile';
import { lengthOf, sumOver } from './vectors';

const known = new Map<string, number>();
const MAX_KNOWN = 10_000;

/** The quantile of Student's t. Remembered, since it costs more than a tiny run. */
export function studentQuantile(probability: number, degreesOfFreedom: number): number {
  const key = `${probability} ${degreesOfFreedom}`;
  let value = known.get(key);
  if (value === undefined) {
    if (known.size >= MAX_KNOWN) known.clear();
    value = quantile(probability, degreesOfFreedom);
    known.set(key, value);
  }
  return value;
}

/** The 95% interval around an estimate. */
export function studentInterval(
  estimate: number,
  stdError: number | null,
  degreesOfFreedom: number,
): [number, number] | null {
  if (stdError === null) return null;
  const halfWidth = studentQuantile(0.975, Math.max(Math.floor(degreesOfFreedom), 1)) * stdError;
  return Number.isFinite(Math.abs(estimate) + halfWidth) ? [estimate - halfWidth, estimate + halfWidth] : null;
}

interface SampledError {
  stdError: number;
  degreesOfFreedom: number;
}

export interface SummedError extends SampledError {
  /** Each part's share of the variance. */
  shares: number[];
}

/** The error of a sum of independent parts, with Welch and Satterthwaite's degrees of freedom. */
export function sumOfErrors(parts: readonly SampledError[]): SummedError {
  const stdError = lengthOf(parts.map((part) => part.stdError));
  const shares = parts.map((part) => (part.stdError / stdError) * (part.stdError / stdError) || 0);
  const inverse = sumOver([...parts.keys()], (i) => (shares[i] * shares[i]) / parts[i].degreesOfFreedom || 0);
  return { stdError, degreesOfFreedom: inverse > 0 ? 1 / inverse : 1, shares };
}
