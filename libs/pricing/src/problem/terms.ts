import type { Column } from '@tailrun/kernels';
import type { Warning } from '../warning';
import type { Block } from './block';
import type { ConcavePiece } from './concave-piece';
import type { Grid, Monitoring } from './grid';
import type { Increment } from './market';
import type { Scores } from './scores';

/**
 * What a continuous barrier does about touches between steps. `weighted` multiplies the payoff by their chance, which
 * has the lower variance. `sampled` decides them by one more normal, so that a path either pays or does not.
 */
export type Crossings = 'weighted' | 'sampled';

/** A contract in a market, as estimators see it. */
export interface Terms {
  maturity: number;
  monitoring: Monitoring;
  /** Whether a Brownian bridge gives all that the contract needs between steps. An average needs more. */
  bridged?: boolean;
  /** Whether the payoff grows without bound as a spot does. */
  unbounded: boolean;
  /** Whether the paying paths may lie in several separate regions, such as one for each asset. */
  severalParts?: boolean;
  /** Offered by a contract that pays a fixed amount if the spot ends beyond a threshold, so that it can be smoothed. */
  digital?: Threshold & { payout: number };
  /** Offered where the payoff is the largest of such pieces. */
  concavePieces?: ConcavePiece[];
  /** What the payoff most resembles options on, the closest first. */
  underlyings?: readonly Underlying[];
  warnings?: Warning[];
  monitor(grid: Grid, crossings: Crossings): Monitor;
}

/** A geometric mean of spots, as a weighted sum of their log returns. */
export interface Underlying {
  /** By asset. */
  weights: readonly number[];
  /** Whether it is taken over the dates, or else at maturity. */
  averaged: boolean;
  /** The values of the sum near which the payoff bends or jumps. Those that are not finite are ignored. */
  levels: readonly number[];
}

/** A contract on a grid: it watches the paths and settles them. */
export interface Monitor {
  /** The normals that it takes at each step, after the model's. None if absent. */
  drivers?: number;
  /** The start of `block.contractState`. */
  initialState: readonly number[];
  /** Updates the contract's state after the model has taken a step. */
  observe?(block: Block, step: number): void;
  /** A shortcut for the model's step and `observe` in one pass, where the step is such an increment. */
  stepAndObserve?(block: Block, step: number, increment: Increment): void;
  /** At maturity: writes `block.payoff`, undiscounted, and `block.paying`. */
  settle(block: Block): void;
  /** At maturity: how far each path is from paying, in any unit. It is 0 for those that pay. */
  shortfall(block: Block, out: Column): void;

  /** Offered where paths must first reach something and then aim elsewhere. Positive for those that have. */
  milestone?(block: Block, out: Column): void;
  /** Offered where a path that leaves a corridor can no longer pay. */
  corridor?: Corridor;
  /** Offered where unfinished paths can be ranked by how likely they are to pay. */
  scores?: Scores;
  /** A lesser offer than `scores`: how far each path is from paying after a step that is not the last, in any unit. */
  distance?: (block: Block, step: number, out: Column) => void;
}

/** Bounds on the first asset's log return. */
export interface Interval {
  lower: number;
  upper: number;
}

/** The log returns of the first asset above (side 1) or below (side −1) a level. */
export interface Threshold {
  level: number;
  side: number;
}

export interface Corridor {
  /** Where a path must be at the end of a step if it is to pay, or undefined if it may be anywhere. */
  bounds(step: number): Interval | undefined;
  /** The column of the state that is positive once a path has left. */
  breach(block: Block): Column;
  /** With weighted crossings: the column of the state that holds the chance of no touch so far. */
  survival?(block: Block): Column;
}
