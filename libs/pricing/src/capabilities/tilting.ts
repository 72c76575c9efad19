// What models and contracts can tell a change of measure.
import type { Column } from '@tailrun/kernels';
import type { Block } from '../problem/block';
import { Capability } from '../problem/capability';
import type { Step } from '../problem/grid';
import type { Model } from '../problem/model';

/**
 * An exponential family of changes of measure. Under the tilt θ a stretch of path has the density
 * exp(θ·S − ψ(θ)·Q) against the model's, where S is the sufficient statistic, ψ the cumulant and Q the quadratic
 * variation, which is the elapsed time unless the volatility varies. A tilt means the same on any grid.
 */
export interface ExponentialFamily {
  dimensions: number;
  cumulant(tilt: readonly number[]): number;
  /** The tilt under which S has this mean for each unit of Q. It is 0 for a mean of 0. */
  fit(meanStatistic: readonly number[]): number[];
  /** Takes the model's step under each path's own tilt, and adds to the path's S and Q. */
  step(block: Block, step: Step, tilt: readonly Column[], statistic: readonly Column[], variation: Column): void;
}

/** Offered where a drift of the drivers is a poor way to reach the tails. */
export const exponentialFamily = new Capability<ExponentialFamily>('an exponential tilt of its own');

/** Writes √dt × each path's volatility ÷ the asset's. */
export const relativeVolatility = new Capability<(block: Block, step: Step, out: Column) => void>(
  'a volatility that varies from path to path',
);

/** Offered where paths must first reach a level and then aim elsewhere. Writes a positive number for those that have. */
export const firstPassage = new Capability<(block: Block, out: Column) => void>('a level that paths must first reach');

/** The model of one asset as it moves when that asset is the numeraire. */
export const shareMeasure = new Capability<() => Model>('a model whose law under the share measure is known');

export const boundedByFinalSpot = new Capability<true>('a payoff of at most a multiple of the final spot');
