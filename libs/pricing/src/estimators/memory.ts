import type { PointIssue } from '../errors';
import { POINT_LIMITS } from '../limits';

/** For estimators that hold a population: refuses `samples` that would not fit in a run's memory. */
export function checkMemory(samples: number, numbersPerSample: number): PointIssue[] {
  // A tenth is left for the blocks and tables beside the population.
  const most = Math.floor((0.9 * POINT_LIMITS.memoryBytes) / (8 * numbersPerSample));
  if (samples <= most) return [];
  const limit = `${POINT_LIMITS.memoryBytes / 1e9} GB`;
  return [
    {
      path: ['samples'],
      message: `would pass the limit of ${limit} of memory per run. At most ${most} fit; use more runs instead`,
    },
  ];
}
