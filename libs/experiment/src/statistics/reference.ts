import {
  formatCount,
  formatNumber,
  formatPercent,
  formatReference,
  type PointResult,
  type Warning,
} from '@tailrun/documents';
import { exp, log } from '@tailrun/kernels';
import { studentQuantile, type ReferenceOutput } from '@tailrun/pricing';
import { hasBlindSpot, largerRuns, samplingAdvice } from './advice';
import { distanceFrom, finiteOrNull } from './moments';
import { REFERENCE_ACCURACY, type Sample, type Spread } from './sample';
import type { RunTally } from './tally';

export interface Reference {
  price: number;
  method: string;
  /** The true values of those of the point's outputs that have one. */
  outputs?: Record<string, ReferenceOutput>;
}

/** The method of a price that the experiment gives as its `reference`. */
export const OWN_REFERENCE = 'given';

/** The chance that a sound point is said to be off its reference: about once in the largest sweep that people read. */
const OFF_REFERENCE_CHANCE = 1e-4;
const LOW_COVERAGE = 0.9;
const LOW_COVERAGE_CHANCE = 0.005;

export function referenceStatistics(
  truth: number,
  { estimates, intervals }: Sample,
  { mean, stdError }: Spread,
): Record<'bias' | 'z' | 'rmse' | 'coverage', number | null> {
  if (mean === null) return { bias: null, z: null, rmse: null, coverage: null };
  return {
    bias: mean - truth,
    z: stdError === null ? null : finiteOrNull((mean - truth) / stdError),
    rmse: distanceFrom(truth, estimates.values()) / Math.sqrt(estimates.length),
    coverage: finiteOrNull(intervals.covering / intervals.count),
  };
}

export function referenceWarnings(point: PointResult, runs: RunTally): Warning[] {
  if (point.reference === null) return [];
  const { price } = point.reference;
  const advice = adviceOnError(point, runs);
  const doubt =
    point.reference.method === OWN_REFERENCE ? 'Check the reference that was given, and its rounding. ' : '';
  const off = offReference(point, price, doubt + advice);
  // The interval across runs holds only if the mean is sound, and the runs' own miss by no more than their noise.
  const isMeanSound = off === null && !hasBlindSpot(runs) && (point.discretisationBias ?? 0) <= (point.stdError ?? 0);
  const coverageAdvice = isMeanSound ? `Rely on the interval across runs, or ${largerRuns(point)}.` : advice;
  return [off, lowCoverage(runs.price, coverageAdvice)].filter((warning) => warning !== null);
}

function adviceOnError(point: PointResult, runs: RunTally): string {
  if (point.discretisationBias === 0 || hasBlindSpot(runs)) return samplingAdvice(point, runs);
  // Only a program leaves its path-steps unknown.
  if (point.pathSteps === null) return 'Check that the program prices this very point, with enough paths and steps.';
  return 'The time step is the likely cause: raise simulation.steps.';
}

/** How far chance alone could take a mean from the truth. */
export function chanceError(stdError: number, runs: number): number {
  return studentQuantile(1 - OFF_REFERENCE_CHANCE / 2, runs - 1) * stdError;
}

function offReference(
  { mean, stdError, runs, discretisationBias }: PointResult,
  price: number,
  advice: string,
): Warning | null {
  if (mean === null || stdError === null) return null;
  const chance = chanceError(stdError, runs);
  const error = Math.abs(mean - price);
  if (error <= chance + (discretisationBias ?? 0) + REFERENCE_ACCURACY * Math.abs(price)) return null;

  const distance = stdError > 0 ? `${formatNumber(error / stdError, 2)} standard errors` : formatNumber(error);
  return {
    code: 'off-reference',
    message:
      `The mean is ${distance} ${mean > price ? 'above' : 'below'} the reference price of ${formatReference(price, stdError)}, ` +
      `more than chance and the reported discretisation bias explain. ${advice}`,
  };
}

function lowCoverage(sample: Sample, advice: string): Warning | null {
  const { count: intervals, nearlyCovering: covering } = sample.intervals;
  if (covering >= LOW_COVERAGE * intervals) return null;
  if (binomialAtMost(covering, intervals, 0.95) > LOW_COVERAGE_CHANCE) return null;
  return {
    code: 'low-coverage',
    message:
      `Only ${formatPercent(covering / intervals)} of ${formatCount(intervals)} runs' own 95% intervals hold the ` +
      `reference price, so a single run understates its error. ${advice}`,
  };
}

function binomialAtMost(successes: number, trials: number, chance: number): number {
  let logTerm = trials * log(1 - chance);
  let total = exp(logTerm);
  for (let k = 1; k <= successes; k++) {
    logTerm += log(((trials - k + 1) * chance) / (k * (1 - chance)));
    total += exp(logTerm);
  }
  return total;
}
