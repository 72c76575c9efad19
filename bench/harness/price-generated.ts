// The program of one process of the `generated` suite. It prices the payoffs that it is sent, one at a time.
import { knownPayoff } from '@tailrun/testing';
import { coverageOf, repeatEstimate } from './repeat';

export interface Verdict {
  seed: number;
  shape: string;
  dimensions: number;
  runs: number;
  unwarned: number;
  /** Of those. */
  holding: number;
  /** Of the mean, as a share of the price and in its standard errors. */
  relativeError: number;
  z: number;
  cv: number;
  cpuSeconds: number;
}

process.on('message', ({ seed, runs }: { seed: number; runs: number }) => {
  const { point, plugins, price, shape, dimensions } = knownPayoff(seed);
  const repeated = repeatEstimate(point, runs, { plugins, firstSeed: seed * runs });
  const unwarned = repeated.runs.filter(({ warnings }) => warnings.length === 0);
  const verdict: Verdict = {
    seed,
    shape,
    dimensions,
    runs,
    unwarned: unwarned.length,
    holding: Math.round(coverageOf(unwarned, price) * unwarned.length) || 0,
    relativeError: repeated.mean / price - 1,
    z: (repeated.mean - price) / repeated.stdError,
    cv: repeated.cv ?? 1,
    cpuSeconds: repeated.cpuSeconds,
  };
  process.send?.(verdict);
});
