import type { Random } from '@tailrun/kernels';
import type { z } from 'zod';
import type { PointIssue } from '../errors';
import type { Capability } from '../problem/capability';
import type { Problem } from '../problem/problem';
import type { Loss, RiskOutcome } from '../risk/loss';
import type { Outcome } from '../sampling/outcome';

export interface EstimatorDefinition<Schema extends z.ZodObject = z.ZodObject> {
  schema: Schema;
  /** Fills in the defaults that depend on other fields. */
  complete?(spec: z.output<Schema>): z.output<Schema>;
  /** The default of `simulation.steps`, given the fewest that the contract and a negligible bias allow. */
  defaultSteps?(fewest: number, spec: z.output<Schema>): number;
  /** Moves the problem to a finer grid where its error bar needs one, whatever was asked. */
  refine?(problem: Problem): Problem;
  /** Whether it runs on the problem `withBoundedPayoff`. Those that do not warn of an infinite variance. */
  boundsPayoff?: boolean;
  /** Whether it prices each of a contract's `legs` on its own. Those that aim at the paying paths should. */
  splitsLegs?: boolean;
  /** Whether it applies the sign of a negative notional itself. The others price a long position. */
  takesShort?: boolean;
  /** What it needs that the problem lacks, to follow "needs". Undefined if it can price the problem. */
  lacks?(problem: Problem): string | undefined;
  /** What the schema cannot see: how the options fit together, and with the problem. */
  check?(spec: z.output<Schema>, problem: Problem): PointIssue[];
  /** A run's cost in plain path-steps, to within a few times. */
  roughCost(spec: z.output<Schema>, problem: Problem): number;
  run(problem: Problem, spec: z.output<Schema>, random: Random): Outcome;
  /** Whether its outcomes have a `frozen` method, from which the Greeks follow. Without this, a point that asks for them is refused. */
  greeks?: boolean;
  /** Gives the risk outputs, on a random stream of their own. Without this, a point that asks for them is refused. */
  risk?(loss: Loss, spec: z.output<Schema>, random: Random): RiskOutcome;
}

export function defineEstimator<Schema extends z.ZodObject>(
  definition: EstimatorDefinition<Schema>,
): EstimatorDefinition<Schema> {
  return definition;
}

/** For `lacks`: refuses a problem that does not offer all of these. */
export function needing(...capabilities: Capability<unknown>[]): (problem: Problem) => string | undefined {
  const all = capabilities.map(({ description }) => description).join(', and ');
  return (problem) => (capabilities.every((capability) => problem.find(capability)) ? undefined : all);
}
