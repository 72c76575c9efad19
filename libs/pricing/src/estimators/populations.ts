// What the estimators that hold a population of paths share.
import { issueAt, type PointIssue } from '../errors';
import { POINT_LIMITS } from '../limits';
import type { Warning } from '../warning';

/** Refuses `samples` that would not fit in a run's memory. */
export function checkMemory(samples: number, numbersPerSample: number): PointIssue[] {
  // A tenth is left for the blocks and tables beside the population.
  const most = Math.floor((0.9 * POINT_LIMITS.memoryBytes) / (8 * numbersPerSample));
  if (samples <= most) return [];
  const limit = `${POINT_LIMITS.memoryBytes / 1e9} GB`;
  return issueAt(
    'samples',
    `would pass the limit of ${limit} of memory per run. At most ${most} fit; use more runs instead`,
  );
}

export const collapsedAncestry: Warning = {
  code: 'collapsed-ancestry',
  message: "The paying paths descend from only a few of the first ones, so a run's interval is too narrow.",
};

const MOST_ENTRIES = 64;

/** Evenly spaced entries of a long list, with its first and last. Diagnostics are stored with every run. */
export function thinned<Entry>(list: readonly Entry[]): Entry[] {
  if (list.length <= MOST_ENTRIES) return [...list];
  return Array.from({ length: MOST_ENTRIES }, (_, i) => list[Math.round((i * (list.length - 1)) / (MOST_ENTRIES - 1))]);
}
