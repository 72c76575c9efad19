// How many paths a run takes, as a multiple of `samples`.
import type { Method } from './method';

/** An interval needs enough effective paths: this share of `samples`, from at most so many times `samples` in all. */
const TOP_UP = { effectiveShare: 0.04, most: 4 };
/** On a fine grid a run need only match `samples` paths of this relative variance. By default that is about 1%. */
const WANTED_VARIANCE = 4;
/** A rehearsal takes this share of what the pilots ask for, and the run itself no less. */
export const REHEARSAL_SHARE = 1 / 4;

/** By the pilots. It is 1 unless the weights are very uneven. */
export function topUp({ efficiency = 1 }: Pick<Method, 'efficiency'>): number {
  return Math.min(Math.max(TOP_UP.effectiveShare / efficiency, 1), TOP_UP.most);
}

/** By a rehearsal, which showed this relative variance for each of its samples. */
export function rehearsedMultiple(method: Method, variance: number): number {
  const forError = variance / WANTED_VARIANCE;
  if (forError < 1) return Math.max(forError, REHEARSAL_SHARE * topUp(method));
  return method.efficiency === undefined ? 1 : topUp({ efficiency: 1 / variance });
}
