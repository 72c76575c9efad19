import type { OutputOutcome } from '../outputs';
import { sumOfErrors, type SummedError } from '../student';
import { sumOver } from '../vectors';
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

/** The price and chance to pay of independent parts together. A part with no error adds none. */
export function sumOfOutcomes(parts: readonly Outcome[]): SummedError & { estimate: number; probability: number } {
  const probability = sumOver(parts, (part) => part.probability ?? 0);
  return {
    ...sumOfErrors(parts.map(({ stdError, degreesOfFreedom }) => ({ stdError: stdError ?? 0, degreesOfFreedom }))),
    estimate: sumOver(parts, (part) => part.estimate),
    probability: Math.min(probability, 1),
  };
}
