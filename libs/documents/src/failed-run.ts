import type { RunResult } from './result';

const LONGEST_CAUSE = 2000;

/** A run that gave no estimate. Its error names the seed, with which the library repeats it. */
export function failedRun(
  { point, run, seed, engine }: Pick<RunResult, 'point' | 'run' | 'seed' | 'engine'>,
  cause: string,
): RunResult {
  const said = cause.slice(0, LONGEST_CAUSE);
  return {
    point,
    run,
    seed,
    estimate: null,
    stdError: null,
    interval: null,
    discretisationBias: null,
    probability: null,
    pathSteps: null,
    cpuSeconds: null,
    worker: null,
    diagnostics: {},
    warnings: [],
    error: said.includes(`seed ${seed}`) ? said : `${said.replace(/\.$/, '')} (seed ${seed}).`,
    engine,
    processor: null,
  };
}
