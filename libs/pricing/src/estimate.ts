import { ArenaFullError, Random, withArena } from '@tailrun/kernels';
import { EstimateError, PluginFailure, PointError, issueAt } from './errors';
import { advised } from './estimators/advice';
import { price, type Priced } from './estimators/price';
import { greeksOf } from './greeks/greeks';
import { finishOutputs, type FoundOutputs, type OutputEstimate } from './outputs';
import type { AnyPlugin, InputOf, EstimatorInputOf, ModelInputOf } from './plugins/kinds';
import type { ContractPlugin } from './plugins/plugin';
import { misplacedKeys } from './point/misplaced-keys';
import type { AnyPoint } from './point/point';
import { resolvePoint, type Resolved } from './point/resolve';
import type { Problem } from './problem/problem';
import type { Outcome } from './sampling/outcome';
import { studentInterval } from './student';
import type { Warning } from './warning';

export interface EstimateOptions<Plugin extends AnyPlugin = ContractPlugin> {
  /** A whole number below 2⁵³. The default is 1. */
  seed?: number;
  /** Models, contracts and estimators of your own. */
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
  /** What it estimated beside the price, by name. It is left out if there is nothing. */
  outputs?: Record<string, OutputEstimate>;
  /** The run's cost, tuning included. */
  pathSteps: number;
  diagnostics: Record<string, unknown>;
  warnings: Warning[];
}

/**
 * One seeded run. The same point, seed and engine version give the same bits on every machine.
 * Throws a PointError for bad input, and an EstimateError if the run gives no finite estimate.
 */
export function estimate<Plugin extends AnyPlugin = never>(
  input: AnyPoint<InputOf<Plugin>, ModelInputOf<Plugin>, EstimatorInputOf<Plugin>>,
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
  const outcome = namingSeed(seed, () => run(resolved, seed));
  if (!Number.isFinite(outcome.estimate) || !Number.isFinite(outcome.stdError ?? 0)) {
    throw new EstimateError(
      `The paths overflowed, so seed ${seed} gave no finite estimate. Check the model's parameters.`,
    );
  }
  return {
    ...reportOf(outcome, seed),
    discretisationBias: outcome.discretisationBias ?? (problem.exact ? 0 : null),
    pathSteps: problem.work.pathSteps,
    warnings: [
      ...(problem.model.warnings ?? []),
      ...problem.contract.warnings,
      ...advised(outcome.warnings, estimator, point.estimator, problem),
    ],
  };
}

/** As far as the outcome alone can tell. */
export function reportOf(outcome: Outcome, seed: number): RunEstimate {
  const outputs = outcome.outputs && finishOutputs(outcome.outputs, seed);
  return {
    estimate: outcome.estimate,
    stdError: outcome.stdError,
    interval: studentInterval(outcome.estimate, outcome.stdError, outcome.degreesOfFreedom),
    discretisationBias: null,
    probability: outcome.probability,
    ...(outputs && { outputs }),
    pathSteps: 0,
    diagnostics: outcome.diagnostics,
    warnings: outcome.warnings,
  };
}

function run({ inYears, problem, estimator, loss, bumps }: Resolved, seed: number): Outcome {
  const priceOf = (priced: Problem, random: Random): Priced => price(priced, estimator, inYears.estimator, random);
  const { outcome: long, parts } = withArena(() => priceOf(problem, new Random(seed)));
  const outcome = problem.contract.notional < 0 && !estimator.takesShort ? soldShort(long) : long;
  // The outputs have streams of their own.
  const risk = loss && withArena(() => estimator.risk?.(loss, inYears.estimator, new Random(seed).fork()));
  const newStream = (): Random => new Random(seed).fork().fork();
  const greeks =
    bumps && greeksOf(bumps, { problem, parts }, (moved, random) => priceOf(moved, random).parts, newStream);
  return withOutputs(withOutputs(outcome, 'greeks', greeks), 'risk', risk);
}

/** Turns the failures that would recur with this seed into an EstimateError. */
export function namingSeed<Result>(seed: number, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof PluginFailure)
      throw new EstimateError(`With seed ${seed}, ${error.message}`, { cause: error.cause });
    throw error instanceof ArenaFullError ? new EstimateError(error.message) : error;
  }
}

/** Subtracting from 0 gives no −0. */
function soldShort(outcome: Outcome): Outcome {
  const { estimate, discretisationBias } = outcome;
  return { ...outcome, estimate: 0 - estimate, discretisationBias: discretisationBias && -discretisationBias };
}

function withOutputs(outcome: Outcome, section: string, found: FoundOutputs | undefined): Outcome {
  if (!found) return outcome;
  return {
    ...outcome,
    outputs: { ...outcome.outputs, ...found.outputs },
    diagnostics: { ...outcome.diagnostics, [section]: found.diagnostics },
    warnings: [...outcome.warnings, ...found.warnings],
  };
}
