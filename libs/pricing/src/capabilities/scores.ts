import type { Column } from '@tailrun/kernels';
import type { Block } from '../problem/block';
import { Capability } from '../problem/capability';
import type { Step } from '../problem/grid';

/**
 * Ranks paths after a step that is not the last: higher is more likely to pay, and 0 is about an even chance.
 * A poor score costs variance, never bias.
 */
export type Score = (block: Block, step: Step, out: Column) => void;

/** What a Black–Scholes model would expect of the first asset's log return from here. */
export interface Forecast {
  /** The expected move over so many years after a step. */
  drift(step: Step, years: number): number;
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
  rulesOut: boolean;
}

export const scores = new Capability<Scores>('unfinished paths that can be ranked by their chance to pay');

/** A lesser offer than `scores`. Its values are distances from paying, in any unit, so lower is better. */
export const runningShortfall = new Capability<Score>('a shortfall of unfinished paths');

/** Writes each path's expected variance of the log return over the coming years. */
export const varianceAhead = new Capability<Forecast['variance']>('a variance that depends on the state');
