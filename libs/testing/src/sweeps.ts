import { fileURLToPath } from 'node:url';
import type { RunResult } from '@tailrun/documents';
import { planExperiment, runSeed, summarisePoint } from '@tailrun/experiment';
import { estimate, type PricingOptions } from '@tailrun/pricing';

const model = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 };

/** Runs of well under a millisecond. */
export function tinySweep(fields: object = {}): Record<string, unknown> {
  return {
    model,
    contract: { type: 'european', right: 'call', strike: 100, maturity: 1 },
    estimator: { type: 'mc', samples: 256 },
    sweep: { 'contract.strike': [90, 100, 110] },
    runs: 20,
    ...fields,
  };
}

/** Runs of about `milliseconds` each. */
export function slowSweep(milliseconds: number, fields: object = {}): Record<string, unknown> {
  return tinySweep({ estimator: { type: 'mc', samples: Math.round(milliseconds * 8e4) }, ...fields });
}

/** 4,000 runs that fill ten batches or more on any machine, as a batch holds only so many points. */
export function wideSweep(fields: object = {}): Record<string, unknown> {
  return slowSweep(0.4, { sweep: { 'contract.strike': { from: 80, to: 120, count: 2000 } }, runs: 2, ...fields });
}

export const SLEEPY_PLUGIN = fileURLToPath(new URL('./sleepy-call.js', import.meta.url));

/** For the processes that compute a `sleepySweep`. */
export const SLEEPY_ENV = { TAILRUN_PLUGINS: SLEEPY_PLUGIN, TAKE_NAPS: 'yes' };

/** Runs that take `milliseconds` each on any machine, and next to no CPU. */
export function sleepySweep(milliseconds: number, fields: object = {}): Record<string, unknown> {
  const samples = 10;
  const contract = { type: 'sleepy-call', strike: 100, napMs: milliseconds / samples, monitoring: 1, maturity: 1 };
  return tinySweep({ contract, estimator: { type: 'mc', samples }, ...fields });
}

export type RunBits = Pick<RunResult, 'point' | 'run' | 'seed' | 'estimate' | 'stdError'>;

export function bitsOf(runs: readonly RunBits[]): RunBits[] {
  return runs.map(({ point, run, seed, estimate, stdError }) => ({ point, run, seed, estimate, stdError }));
}

/** What an experiment must store, from the library alone: no process, queue or database has a part in it. */
export function trueRuns(experiment: object, options: PricingOptions = {}): RunBits[] {
  const plan = planExperiment(experiment, options);
  return bitsOf(
    plan.points.flatMap(({ index, point, key }) =>
      Array.from({ length: plan.runs as number }, (_, run) => {
        const seed = runSeed(plan, key, run);
        return { point: index, run, seed, ...estimate(point, { seed, ...options }) };
      }),
    ),
  );
}

/** Each point's mean, as a summary of exactly these runs gives it. */
export function meansOf(
  experiment: object,
  runs: readonly RunResult[],
  options: PricingOptions = {},
): (number | null)[] {
  return planExperiment(experiment, options).points.map((point) => {
    const own = runs.filter((run) => run.point === point.index);
    return summarisePoint(point, own).mean;
  });
}
