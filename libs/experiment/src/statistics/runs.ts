import type { RunResult } from '@tailrun/documents';
import { studentQuantile } from '@tailrun/pricing';
import { momentsOf, ROUNDING } from './moments';

/** What the statistics read of a stored run. A failed run has a null estimate. */
export type RunOutcome = Pick<
  RunResult,
  | 'estimate'
  | 'stdError'
  | 'interval'
  | 'discretisationBias'
  | 'probability'
  | 'pathSteps'
  | 'cpuSeconds'
  | 'warnings'
  | 'error'
  | 'engine'
> & { reused?: boolean; outputs?: RunResult['outputs'] | null; processor?: string | null };

/** One run's estimate of the price, or of an output. */
export type Estimate = Estimated<Pick<RunResult, 'stdError' | 'interval'>>;

export type Estimated<Run> = Run & { estimate: number };

export function hasEstimate<Run extends Pick<RunResult, 'estimate'>>(run: Run): run is Estimated<Run> {
  return run.estimate !== null;
}

/** Whether a run had its result without sampling, as for a contract that expires today. */
export function isKnown({ stdError, pathSteps }: Partial<Pick<RunResult, 'stdError' | 'pathSteps'>>): boolean {
  return stdError === 0 && pathSteps === 0;
}

export interface Spread {
  mean: number | null;
  deviation: number | null;
  stdError: number | null;
}

/**
 * The mean of the runs and its error. Runs that all agree show no error when each is exact, but say nothing about it
 * when all are zero, or when they met by chance, as two runs with one hit each do.
 */
export function spreadOf(
  runs: readonly Estimated<Pick<RunResult, 'stdError'> & Partial<Pick<RunResult, 'pathSteps'>>>[],
): Spread {
  if (runs.length === 0) return { mean: null, deviation: null, stdError: null };
  const { mean, deviation } = momentsOf(runs.map((run) => run.estimate));
  const unknown = { mean, deviation: null, stdError: null };
  if (deviation === null) return unknown;

  const rounding = ROUNDING * Math.abs(mean);
  if (deviation > rounding) return { mean, deviation, stdError: deviation / Math.sqrt(runs.length) };
  // A run's own error is the root of a rounded variance, so it carries the root of the rounding.
  const ownRounding = Math.sqrt(ROUNDING) * Math.abs(mean);
  const exact = (mean !== 0 || runs.every(isKnown)) && runs.every((run) => (run.stdError ?? 0) <= ownRounding);
  return exact ? { mean, deviation: 0, stdError: 0 } : unknown;
}

export function intervalOf(mean: number, stdError: number, runs: number, bias: number | null): [number, number] {
  const halfWidth = studentQuantile(0.975, runs - 1) * stdError + (bias ?? 0);
  return [mean - halfWidth, mean + halfWidth];
}
