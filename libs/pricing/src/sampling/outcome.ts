import type { OutputOutcome } from '../outputs';
import type { Warning } from '../warning';
import type { FrozenMethod } from './frozen';

/** What an estimator reports of one run. */
export interface Outcome {
  estimate: number;
  /** Covers the whole algorithm, or is null. */
  stdError: number | null;
  /** Those of `stdError`, for Student's interval. */
  degreesOfFreedom: number;
  /** The chance that the contract pays. */
  probability: number | null;
  /** The estimate's expectation less the true price, where the estimator measures that. */
  discretisationBias?: number | null;
  /** What it estimated beside the price, by name. */
  outputs?: Record<string, OutputOutcome>;
  /** How it was found, from an estimator that gives the Greeks. */
  frozen?: FrozenMethod;
  diagnostics: Record<string, unknown>;
  warnings: Warning[];
}
