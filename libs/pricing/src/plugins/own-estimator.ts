// What users write to add an estimator. It is public, so it holds plain values only and may grow but never change.
import type { ParameterInputs, ParameterTable, ValuesOf } from './plugin';

/** How some paths end, with one value for each. */
export interface Settlement {
  /** Discounted. */
  readonly payoffs: Float64Array;
  /** How far each is from paying, in the contract's own unit. It is 0 for those that pay, and for no others. */
  readonly shortfalls: Float64Array;
}

/** Paths that advance together. Every list that it gives is new, and has one value for each path. */
export interface Paths {
  readonly count: number;
  /** How many steps they have taken. */
  readonly step: number;
  /** Takes the next step, on `drivers` standard normals for each path. Paths lie one after another. */
  advance(normals: ArrayLike<number>): void;
  /** The current spots of an asset, by default the first. */
  spots(asset?: number): Float64Array;
  /** Ranks them at this step: one with a higher score is more likely to pay. */
  scores(): Float64Array;
  /** New paths with the same past as those at these indices, which may repeat. */
  copy(indices: ArrayLike<number>): Paths;
  /** After the last step. */
  settle(): Settlement;
}

/** Any model and contract, as a function of independent standard normals. */
export interface PricingProblem {
  readonly steps: number;
  /** The normals that a step takes. The first is the first asset's own. */
  readonly drivers: number;
  /** The normals that a path takes: steps × drivers. */
  readonly dimension: number;
  readonly assets: number;
  /** In years: 0, and then the end of each step. */
  readonly times: readonly number[];
  /** Takes whole paths to maturity. Each has its normals step by step, and paths lie one after another. */
  evaluate(normals: ArrayLike<number>): Settlement;
  /** So many paths, today. */
  start(count: number): Paths;
}

/** The run's seeded stream, which gives the same bits on every machine. */
export interface RandomStream {
  normals(count: number): Float64Array;
  /** Strictly between 0 and 1. */
  uniforms(count: number): Float64Array;
}

/** What an estimator of your own reports of one run. */
export interface OwnEstimate {
  /** The discounted price. */
  estimate: number;
  stdError?: number | null;
  /** The chance that the contract pays. */
  probability?: number | null;
  /** What it estimated beside the price, by name. */
  outputs?: Record<string, { estimate: number; stdError?: number | null }>;
  /** Any JSON, which is stored with the run. */
  diagnostics?: Record<string, unknown>;
}

/** What `defineEstimator` takes. Its functions must depend on their arguments alone, and keep no list beyond a run. */
export interface OwnEstimator<Type extends string = string, Table extends ParameterTable = ParameterTable> {
  /** Its name in experiments, in lower case with hyphens. */
  type: Type;
  parameters?: Table;
  /** Says why parameters do not fit together. Returns nothing if they do. */
  check?(parameters: ValuesOf<Table>): string | undefined;
  run(given: { problem: PricingProblem; random: RandomStream }, parameters: ValuesOf<Table>): OwnEstimate;
}

/** What `defineEstimator` returns, and `estimate` takes in `plugins`. `Input` is the `estimator` of a point that uses it. */
export interface EstimatorPlugin<Input = { type: string; [field: string]: unknown }> extends OwnEstimator {
  /** Of the module that defines it. Empty where it was not loaded from a file. */
  hash: string;
  /** Never set: it carries `Input` for the type checker. */
  readonly '~estimator'?: Input;
  readonly '~input'?: never;
}

/** An estimator as a point writes it. */
export type OwnEstimatorInput<Type extends string, Table extends ParameterTable> = ParameterInputs<Table> & {
  type: Type;
  label?: string;
};
