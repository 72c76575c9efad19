import { estimate, type AnyPlugin, type AnyPoint, type RunEstimate } from '@tailrun/pricing';
import { average, timeCpu } from './timing';

export interface Repeated {
  runs: RunEstimate[];
  mean: number;
  /** Of the mean. */
  stdError: number;
  /** Of one run; `null` if no run saw a paying path. */
  cv: number | null;
  /** Of one run, on average. */
  cpuSeconds: number;
  /** cv² × cpuSeconds: lower is better. */
  workVariance: number | null;
}

/** The share of the runs whose interval holds the price. */
export function coverageOf(runs: readonly RunEstimate[], price: number): number {
  return average(runs.map(({ interval }) => Number(interval !== null && interval[0] <= price && price <= interval[1])));
}

/** Estimates a point with `count` seeds in a row, after one untimed run that lets V8 compile the kernels. */
export function repeatEstimate(
  point: AnyPoint<{ type: string }, { type: string }, { type: string }>,
  count: number,
  { plugins = [], firstSeed = 1 }: { plugins?: AnyPlugin[]; firstSeed?: number } = {},
): Repeated {
  estimate(point, { plugins, seed: 0 });
  const timed = Array.from({ length: count }, (_, index) =>
    timeCpu(() => estimate(point, { plugins, seed: firstSeed + index })),
  );
  const runs = timed.map(({ result }) => result);
  const cpuSeconds = average(timed.map((run) => run.cpuSeconds));
  const mean = average(runs.map((run) => run.estimate));
  const variance = (average(runs.map((run) => (run.estimate - mean) ** 2)) * count) / (count - 1);
  const cv = mean === 0 ? null : Math.sqrt(variance) / Math.abs(mean);
  const workVariance = cv === null ? null : cv * cv * cpuSeconds;
  return { runs, mean, stdError: Math.sqrt(variance / count), cv, cpuSeconds, workVariance };
}
