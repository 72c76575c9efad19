import { extent } from './scales';

export interface RunningMean {
  count: number;
  mean: number;
  /** NaN for the first run alone. */
  stdError: number;
}

/** The mean of the first n estimates for each n, by Welford's recurrence. */
export function runningMeans(estimates: readonly number[]): RunningMean[] {
  let [mean, squares] = [0, 0];
  return estimates.map((estimate, index) => {
    const count = index + 1;
    const step = estimate - mean;
    mean += step / count;
    squares += step * (estimate - mean);
    return { count, mean, stdError: Math.sqrt(squares / (count - 1) / count) };
  });
}

export interface Bin {
  from: number;
  to: number;
  count: number;
}

/** Bins of one width from the least estimate to the greatest, which must differ. */
export function histogram(estimates: readonly number[]): Bin[] {
  const [low, high] = extent(estimates);
  const binCount = Math.min(40, Math.max(6, Math.ceil(1.5 * Math.sqrt(estimates.length))));
  const width = (high - low) / binCount;
  const bins = Array.from({ length: binCount }, (_, index) => ({
    from: low + index * width,
    to: low + (index + 1) * width,
    count: 0,
  }));
  for (const estimate of estimates) bins[Math.min(binCount - 1, Math.floor((estimate - low) / width))].count++;
  return bins;
}
