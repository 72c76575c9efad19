import type { Column } from '@tailrun/kernels';
import type { Warning } from '../warning';
import type { Block } from './block';
import type { Grid } from './grid';
import type { Threshold } from './terms';
import type { Tilting } from './tilting';

export const SCHEMES = ['exact', 'euler', 'milstein', 'qe'] as const;
export type Scheme = (typeof SCHEMES)[number];

export interface Asset {
  spot: number;
  /** The rate less the dividend yield. */
  carry: number;
  /** That of the Black–Scholes model closest to this one, for approximations. */
  volatility: number;
  /** Its noise as a unit vector over the drivers. Trailing zeros may be left out. */
  loadings: readonly number[];
}

/** A model with its parameters, as contracts and estimators see it. */
export interface Market {
  rate: number;
  assets: readonly Asset[];
  /** Whether the log return is a Brownian motion with drift, so that a bridge over any step is exact. */
  brownian: boolean;
  /** Whether some drivers draw jumps. The others are increments of Brownian motions, which can be summed and shifted. */
  jumps?: boolean;
  /** The fewest steps at which the scheme's bias is negligible. */
  accurateSteps(scheme: Scheme): number;
  /** No grid may have fewer steps than this. */
  fewestSteps?: number;
  dynamics(grid: Grid, scheme: Scheme): Dynamics;
  /** Applies to a payoff that grows with the spot without bound. */
  unboundedPayoffWarning?: Warning;
}

export interface Increment {
  drift: number;
  shock: number;
}

/** A model on a grid. */
export interface Dynamics {
  /** The normals that a step takes. The first moves the first asset's diffusion. */
  drivers: number;
  /** The start of `block.modelState`. */
  initialState: readonly number[];
  /** The start of `block.stepVariance`. A model in which it varies writes it at each step. */
  stepVariance: number;
  step(block: Block): void;
  /** Offered where a step does nothing but add drift + shock·normal to the one log return. */
  increment?: Increment;
  /** Offered where it depends on the state: writes the expected variance of the log return over the coming years. */
  varianceAhead?: (block: Block, years: number, out: Column) => void;

  /**
   * Offered where, given the other drivers, the log return after a step is Gaussian in the first driver.
   * Takes the step as if that normal were 0, and writes the standard deviation that it would have added.
   */
  stepToCentre?(block: Block, spread: Column): void;
  /**
   * Offered by some schemes that are not Gaussian. Writes the chance that a step would end beyond a threshold, were
   * its first normal the one in the block plus `unknown` times a fresh one.
   */
  chanceBeyond?(block: Block, out: Column, threshold: Threshold, unknown: number): void;
  /** Offered where the volatility varies. Writes √dt, times each path's volatility relative to the asset's. */
  volatilityScale?(block: Block, out: Column): void;
  /** Offered where a drift of the drivers is a poor way to reach the tails. */
  tilting?: Tilting;
}
