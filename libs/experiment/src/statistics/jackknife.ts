import { log } from '@tailrun/kernels';
import { momentsOf } from './moments';

/** The runs of one point, in columns. */
export interface Sample {
  seeds: readonly number[];
  estimates: readonly number[];
  cpuSeconds: readonly number[];
}

/** A statistic of a sample, with a value for each run that varies from run to run as if the statistic were their mean. */
export interface Statistic {
  value: number;
  seeds: readonly number[];
  pseudoValues: readonly number[];
}

export interface StandardError {
  stdError: number;
  degreesOfFreedom: number;
}

/** With fewer runs, too little is left of a variance when one is taken out. */
const FEWEST_RUNS = 4;

/**
 * The logarithms of a sample's cv, variance and variance × time, by the jackknife. It follows the runs' real tails,
 * where the χ² and F intervals assume normal runs, and would be far too narrow for a rare event.
 */
export function logSpreads({
  seeds,
  estimates,
  cpuSeconds,
}: Sample): Record<'cv' | 'variance' | 'work', Statistic> | null {
  const n = estimates.length;
  if (n < FEWEST_RUNS) return null;
  const { mean, deviation } = momentsOf(estimates);
  const seconds = momentsOf(cpuSeconds).mean;
  if (!deviation) return null;

  // How each logarithm changes when run i is left out.
  const meanShifts = estimates.map((estimate) => log(Math.abs(1 - (estimate - mean) / mean / (n - 1))));
  const timeShifts = cpuSeconds.map((time) => log(1 - (time - seconds) / seconds / (n - 1)));
  const varianceShifts = estimates.map((estimate) => {
    const z = (estimate - mean) / deviation;
    const remaining = (n - 1 - (n * z * z) / (n - 1)) / (n - 2);
    // Where one run is all of the variance, what remains is rounding, and the statistic has no interval.
    return remaining > 1e-9 ? log(remaining) : NaN;
  });
  const statistic = (value: number, shift: (run: number) => number): Statistic => {
    return { value, seeds, pseudoValues: estimates.map((_, run) => (1 - n) * shift(run)) };
  };
  return {
    cv: statistic(log(deviation / Math.abs(mean)), (run) => varianceShifts[run] / 2 - meanShifts[run]),
    variance: statistic(2 * log(deviation), (run) => varianceShifts[run]),
    work: statistic(2 * log(deviation) + log(seconds), (run) => varianceShifts[run] + timeShifts[run]),
  };
}

export function errorOf({ pseudoValues }: Statistic): StandardError {
  return combine([errorOfSum(pseudoValues, pseudoValues.length, 1 / pseudoValues.length)]);
}

/**
 * The error of b − a. Runs with the same seed are taken as pairs and the rest as independent, so this is the paired
 * t-test when all seeds are shared and Welch's when none is. A run that both sides hold cancels, and is no evidence.
 */
export function errorOfDifference(a: Statistic, b: Statistic): StandardError & { paired: boolean } {
  const [countA, countB] = [a.seeds.length, b.seeds.length];
  const inA = new Map(a.seeds.map((seed, run) => [seed, a.pseudoValues[run]]));
  const shared = b.seeds.flatMap((seed, run) => {
    const partner = inA.get(seed);
    return partner === undefined ? [] : b.pseudoValues[run] / countB - partner / countA;
  });
  // One pair has no variance to measure.
  const pairs = shared.length > 1 ? shared.length : 0;
  const parts = [
    errorOfSum(a.pseudoValues, countA - pairs, 1 / countA),
    errorOfSum(b.pseudoValues, countB - pairs, 1 / countB),
    ...(pairs > 0 ? [errorOfSum(shared, pairs, 1)] : []),
  ];
  return { ...combine(parts), paired: pairs > 0 };
}

/** Of the weighted sum of `count` independent values that vary as these do. */
function errorOfSum(values: readonly number[], count: number, weight: number): StandardError {
  const deviation = momentsOf(values).deviation ?? NaN;
  return { stdError: weight * deviation * Math.sqrt(count), degreesOfFreedom: values.length - 1 };
}

/** Adds independent errors, with Satterthwaite's degrees of freedom. */
function combine(parts: StandardError[]): StandardError {
  const largest = Math.max(...parts.map(({ stdError }) => stdError));
  if (!(largest > 0)) return { stdError: largest, degreesOfFreedom: 1 };
  let [variance, uncertainty] = [0, 0];
  for (const { stdError, degreesOfFreedom } of parts) {
    const share = (stdError / largest) * (stdError / largest);
    variance += share;
    uncertainty += (share * share) / degreesOfFreedom;
  }
  // Pairs and single runs of one sample are not separate evidence about its variance.
  const most = parts.slice(0, 2).reduce((sum, part) => sum + part.degreesOfFreedom, 0);
  return {
    stdError: largest * Math.sqrt(variance),
    degreesOfFreedom: Math.min(most, (variance * variance) / uncertainty),
  };
}
