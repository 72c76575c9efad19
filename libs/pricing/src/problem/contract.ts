import type { Column } from '@tailrun/kernels';
import type { Warning } from '../warning';
import type { Block } from './block';
import type { Offer } from './capability';
import type { Grid, Schedule, Step } from './grid';

/**
 * What a continuous barrier does about touches between steps. `weighted` multiplies the payoff by their chance, which
 * has the lower variance. `sampled` decides them by one more normal, so that a path either pays or does not.
 */
export type Crossings = 'weighted' | 'sampled';

/** A contract on a model's assets, as estimators see it. */
export interface Contract extends Schedule {
  /** Estimators price a long position of its size, and its sign is applied to their result. */
  notional: number;
  /** Whether it watches the spot between steps, by a Brownian bridge. */
  bridged: boolean;
  /** Whether the payoff grows without bound as a spot does. */
  unbounded: boolean;
  /** Whether the paying paths may lie in several separate regions, such as one for each asset. */
  severalRegions: boolean;
  /** Parts that add up to it, of which a path pays one at most. Most contracts have none. */
  legs: readonly Contract[];
  warnings: readonly Warning[];
  monitor(grid: Grid, crossings: Crossings): Monitor;
  offers: readonly Offer[];
}

/** A contract on a grid: it watches the paths and settles them. */
export interface Monitor {
  /** The normals that it takes at each step, after the model's. */
  drivers: number;
  /** The start of `block.contractState`. */
  initialState: readonly number[];
  /** Updates the contract's state after the model has taken a step. */
  observe(block: Block, step: Step): void;
  /** At maturity: writes `block.payoff`, undiscounted, and `block.paying`. */
  settle(block: Block): void;
  /** After `settle`, the limit-state function: how far each path is from paying, in any unit. It is 0 for those that pay. */
  shortfall(block: Block, out: Column): void;
  offers: readonly Offer[];
}

/** The part of a monitor that looks at the final spots alone. */
export const STATELESS = { drivers: 0, initialState: [], observe(): void {} };

/** Bounds on the first asset's log return. */
export interface Interval {
  lower: number;
  upper: number;
}
