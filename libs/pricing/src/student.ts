import quantile from '@stdlib/stats-base-dists-t-quantile';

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
