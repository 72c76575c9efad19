import type { Column } from '@tailrun/kernels';
import type { Block } from './block';

/**
 * A model's family of changes of measure. A tilt is a short list of numbers, and under it a stretch of path is
 * exp(tilt·gain − cumulant(tilt)·exposure) times as likely as under the model. A tilt means the same on any grid.
 */
export interface Tilting {
  dimensions: number;
  cumulant(tilt: readonly number[]): number;
  /** The tilt under which a unit of exposure has this mean gain. No gain gives no tilt. */
  fit(meanGain: readonly number[]): number[];
  /** The tilt that carries a sum of the log returns, with these signs, so many standard deviations by maturity. */
  towards(signs: readonly number[], deviations: number): number[];
  /** Takes the model's step under each path's own tilt, and adds to the path's gains and exposure. */
  step(block: Block, tilt: readonly Column[], gain: readonly Column[], exposure: Column): void;
}
