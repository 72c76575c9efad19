import type { RunResult } from '@tailrun/documents';
import { Column } from './column';
import { ROUNDING } from './moments';

/** What a long path of rounded steps may lose, so that an exact run's interval of no width still holds the price. */
const PATH_ROUNDING = 1e-10;
/** The relative accuracy that reference prices promise. No warning rests on a smaller difference. */
export const REFERENCE_ACCURACY = 1e-6;

/** One run's estimate of the price, or of an output. */
type Estimate = { estimate: number } & Pick<RunResult, 'stdError' | 'interval'> & Partial<Pick<RunResult, 'pathSteps'>>;

export interface Spread {
  mean: number | null;
  deviation: number | null;
  stdError: number | null;
}

/** The runs' estimates of one quantity, and what their own errors say of its true value, if that is known. */
export class Sample {
  readonly estimates: Column;
  nonZero = 0;
  /** Whether every run had its result without sampling, as for a contract that expires today. */
  isKnown = true;
  /** Whether every run gave a standard error of 0. */
  claimsNoError = true;
  /** Of the runs' own intervals: how many there are, and hold the truth to within rounding or its accuracy. */
  readonly intervals = { count: 0, covering: 0, nearlyCovering: 0 };
  private largestOwnError = 0;

  constructor(
    expectedRuns: number,
    private readonly truth?: number,
  ) {
    this.estimates = new Column(expectedRuns);
  }

  get size(): number {
    return this.estimates.length;
  }

  add({ estimate, stdError, interval, pathSteps }: Estimate): void {
    this.estimates.push(estimate);
    if (estimate !== 0) this.nonZero++;
    this.claimsNoError &&= stdError === 0;
    this.isKnown &&= stdError === 0 && pathSteps === 0;
    this.largestOwnError = Math.max(this.largestOwnError, stdError ?? 0);
    if (!interval || this.truth === undefined) return;
    this.intervals.count++;
    if (holds(interval, this.truth, PATH_ROUNDING)) this.intervals.covering++;
    if (holds(interval, this.truth, REFERENCE_ACCURACY)) this.intervals.nearlyCovering++;
  }

  /**
   * The mean of the runs and its error. Runs that all agree show no error when each is exact, but say nothing about it
   * when all are zero, or when they met by chance, as two runs with one hit each do.
   */
  spread(): Spread {
    if (this.size === 0) return { mean: null, deviation: null, stdError: null };
    const { mean, deviation } = this.estimates.moments();
    const unknown = { mean, deviation: null, stdError: null };
    if (deviation === null) return unknown;

    const rounding = ROUNDING * Math.abs(mean);
    if (deviation > rounding) return { mean, deviation, stdError: deviation / Math.sqrt(this.size) };
    // A run's own error is the root of a rounded variance, so it carries the root of the rounding.
    const ownRounding = Math.sqrt(ROUNDING) * Math.abs(mean);
    const exact = (mean !== 0 || this.isKnown) && this.largestOwnError <= ownRounding;
    return exact ? { mean, deviation: 0, stdError: 0 } : unknown;
  }
}

function holds([low, high]: readonly number[], truth: number, tolerance: number): boolean {
  const slack = tolerance * Math.abs(truth);
  return low - slack <= truth && truth <= high + slack;
}
