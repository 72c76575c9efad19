import { ArenaFullError, Random, withArena } from '@tailrun/kernels';
import { EstimateError, PayoffFailure, PointError, issueAt } from './errors';
import { advised } from './estimators/advice';
import { withBoundedPayoff } from './importance/share-measure';
import type { ContractPlugin, InputOf } from './plugins/plugin';
import { misplacedKeys } from './point/misplaced-keys';
import type { PointInput } from './point/point';
import { resolvePoint, type Resolved } from './point/resolve';
import type { Outcome } from './sampling/outcome';
import { studentQuantile } from './student';
import type { Warning } from './warning';

export interface EstimateOptions<Plugin extends ContractPlugin = ContractPlugin> {
  /** A whole number below 2⁵³. The default is 1. */
  seed?: number;
  /** Contracts of your own, from `defineContract`. */
  plugins?: readonly Plugin[];
}

/** The result of one run. What is undefined is null. */
export interface RunEstimate {
  /** The discounted price. */
  estimate: number;
  stdError: number | null;
  /** The run's own 95% interval, for its sampling error alone. */
  interval: [number, number] | null;
  /** The estimated error from stepping through time, with its sign: 0 if exact, null if unknown. */
  discretisationBias: number | null;
  /** The chance that the contract pays. */
  probability: number | null;
  /** The run's cost, tuning included. */
  pathSteps: number;
  diagnostics: Record<string, unknown>;
  warnings: Warning[];
}

/**
 * One seeded run. The same point, seed and engine version give the same bits on every machine.
 * Throws a PointError for bad input, and an EstimateError if the run gives no finite estimate.
 */
export function estimate<Plugin extends ContractPlugin = never>(
  input: PointInput<InputOf<Plugin>>,
  options: EstimateOptions<Plugin> = {},
): RunEstimate {
  const { seed = 1 } = options;
  if (!Number.isSafeInteger(seed) || seed < 0) {
    throw new PointError(issueAt('seed', `must be a whole number from 0 to 2^53 − 1, not ${seed}`));
  }
  const misplaced = misplacedKeys(input, options);
  if (misplaced.length > 0) throw new PointError(misplaced);
  const resolved = resolvePoint(input, options);
  const { point, problem, estimator } = resolved;
  const outcome = run(resolved, seed);
  if (!Number.isFinite(outcome.estimate) || !Number.isFinite(outcome.stdError ?? 0)) {
    throw new EstimateError(
      `The paths overflowed, so seed ${seed} gave no finite estimate. Check the model's parameters.`,
    );
  }
  return {
    estimate: outcome.estimate,
    stdError: outcome.stdError,
    interval: intervalOf(outcome),
    discretisationBias: outcome.discretisationBias ?? (problem.exact ? 0 : null),
    probability: outcome.probability,
    pathSteps: problem.work.pathSteps,
    diagnostics: outcome.diagnostics,
    warnings: [...problem.contract.warnings, ...advised(outcome.warnings, estimator, point.estimator, problem)],
  };
}

function run({ point, problem, estimator }: Resolved, seed: number): Outcome {
  const priced = estimator.boundsPayoff ? withBoundedPayoff(problem) : problem;
  try {
    return withArena(() => estimator.run(priced, point.estimator, new Random(seed)));
  } catch (error) {
    if (error instanceof PayoffFailure)
      throw new EstimateError(`With seed ${seed}, ${error.message}`, { cause: error.cause });
    throw error instanceof ArenaFullError ? new EstimateError(error.message) : error;
  }
}

function intervalOf({ estimate, stdError, degreesOfFreedom }: Outcome): [number, number] | null {
  if (stdError === null) return null;
  const halfWidth = studentQuantile(0.975, Math.max(Math.floor(degreesOfFreedom), 1)) * stdError;
  return [estimate - halfWidth, estimate + halfWidth];
}
