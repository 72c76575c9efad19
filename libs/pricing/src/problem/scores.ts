import type { Column } from '@tailrun/kernels';
import type { Block } from './block';

/**
 * Ranks paths after a step that is not the last: higher is more likely to pay, and 0 is about an even chance.
 * A poor score costs variance, never bias.
 */
export type Score = (block: Block, step: number, out: Column) => void;

/** What a Black–Scholes model would expect of the first asset's log return from here. */
export interface Forecast {
  /** Per year. */
  drift: number;
  volatility: number;
  /** Writes each path's variance over the coming years. */
  variance(block: Block, years: number, out: Column): void;
  /** Divides `values` by the square root of that variance. It overwrites the last scratch column. */
  standardise(block: Block, years: number, values: Column): void;
}

export interface Scores {
  /** By the spot, its running mean or its extremum. */
  path(forecast: Forecast): Score;
  /** By an approximation of the chance to pay. */
  analytic(forecast: Forecast): Score;
  /** Whether a score of −∞ is a promise that the path cannot pay, so that it need not be followed further. */
  rulesOut?: boolean;
}
