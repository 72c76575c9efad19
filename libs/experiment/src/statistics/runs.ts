import type { RunResult } from '@tailrun/documents';
import { studentQuantile } from '@tailrun/pricing';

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

export type Estimated<Run> = Run & { estimate: number };

export function hasEstimate<Run extends Pick<RunResult, 'estimate'>>(run: Run): run is Estimated<Run> {
  return run.estimate !== null;
}

export function intervalOf(mean: number, stdError: number, runs: number, bias: number | null): [number, number] {
  const halfWidth = studentQuantile(0.975, runs - 1) * stdError + (bias ?? 0);
  return [mean - halfWidth, mean + halfWidth];
}
