import type { Warning } from '../warning';
import type { Block } from './block';
import type { Offer } from './capability';
import type { Grid, Step } from './grid';
import type { Curve, Quote } from './market';

export const SCHEMES = ['exact', 'euler', 'milstein', 'qe'] as const;
export type Scheme = (typeof SCHEMES)[number];

export interface Asset extends Quote {
  /** That of the Black–Scholes model closest to this one up to the horizon, for approximations. */
  volatility: number;
  /** Its noise as a unit vector over the drivers. Trailing zeros may be left out. */
  loadings: readonly number[];
}

/** A model with its parameters, as contracts and estimators see it. */
export interface Model {
  rate: Curve;
  assets: readonly Asset[];
  /** Whether, within a step, the log return is a Brownian motion with drift, so that a bridge over the step is exact. */
  brownian: boolean;
  /** Whether its steps write `block.stepSkew`, and leave a bridge no other error in proportion to the step. */
  skewsBridges?: boolean;
  /** Whether some drivers draw jumps. The others are increments of Brownian motions, which can be summed and shifted. */
  jumps: boolean;
  /** Whether E[spot^power] is finite at the horizon, for a power above 1. */
  hasMoment(power: number): boolean;
  /** No grid may have fewer steps than this. */
  fewestSteps: number;
  /** Times at which a step must end, if its scheme is to hold. */
  breaks?: readonly number[];
  /** The fewest steps at which the scheme's bias is negligible. */
  accurateSteps(scheme: Scheme): number;
  dynamics(grid: Grid, scheme: Scheme): Dynamics;
  /** Of its parameters. Every run reports them. */
  warnings?: readonly Warning[];
}

/** Moves `block.logReturns` and `block.modelState` over a step, on the normals in the block. */
export type Transition = (block: Block, step: Step) => void;

/** A model on a grid. */
export interface Dynamics {
  /** The normals that a step takes. The first moves the first asset's diffusion. */
  drivers: number;
  /** The start of `block.modelState`. */
  initialState: readonly number[];
  step: Transition;
  offers: readonly Offer[];
}
