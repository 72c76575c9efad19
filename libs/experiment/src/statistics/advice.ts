// What a point's warnings may advise, which depends on its estimator and on what its runs warned of.
import { BLIND_SPOTS, type PointResult } from '@tailrun/documents';
import { DEFAULT_ESTIMATOR } from '@tailrun/pricing';
import type { RunTally } from './tally';

export function hasBlindSpot(runs: RunTally): boolean {
  return BLIND_SPOTS.some((code) => runs.warnings.has(code));
}

/** An estimator that takes a tolerance has no `samples`. */
export function largerRuns({ estimator }: PointResult): string {
  if ('samples' in estimator) return 'raise estimator.samples';
  const hasTolerance = ['tolerance', 'relativeTolerance', 'maxPathSteps'].some((field) => field in estimator);
  return hasTolerance ? 'lower the tolerance and raise estimator.maxPathSteps' : 'give each run more paths';
}

/** For runs that saw too few of the paths that carry the price. */
export function samplingAdvice(point: PointResult, runs: RunTally): string {
  if (hasBlindSpot(runs)) return `More runs, samples or steps would not help. Use the ${DEFAULT_ESTIMATOR} estimator.`;
  return point.estimator.type === DEFAULT_ESTIMATOR
    ? 'Raise estimator.samples.'
    : `Use the ${DEFAULT_ESTIMATOR} estimator, or ${largerRuns(point)}.`;
}
