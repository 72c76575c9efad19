import type { Point, PricingOptions } from './point';
import { resolvePoint } from './resolve';

/** On a recent server core. */
const SECONDS_PER_NORMAL = 4e-9;
const SECONDS_PER_RUN = 1e-4;

/** One run's CPU time, to within a few times. */
export function roughCpuSeconds(point: Point, options: PricingOptions = {}): number {
  const { problem, estimator, loss } = resolvePoint(point, options);
  const pathSteps = estimator.roughCost(point.estimator, problem) * (loss ? 2 : 1);
  return SECONDS_PER_RUN + pathSteps * problem.drivers * SECONDS_PER_NORMAL;
}
