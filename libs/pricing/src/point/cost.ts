import { PointError, type PointIssue } from '../errors';
import type { Point, PricingOptions } from './point';
import { resolvePoint, type Resolved } from './resolve';

/** On a recent server core. */
const SECONDS_PER_NORMAL = 4e-9;
const SECONDS_PER_RUN = 1e-4;
const PRICES_PER_BUMP = 1.5;

/** One run's CPU time, to within a few times. */
export function roughCpuSeconds(point: Point, options: PricingOptions = {}): number {
  return secondsOf(resolvePoint(point, options));
}

/** Like `checkPoint`, with the rough time of a run, which then costs no second reading. */
export function assessPoint(
  input: unknown,
  options: PricingOptions,
): { point: Point; roughSeconds: number } | { issues: readonly PointIssue[] } {
  try {
    const resolved = resolvePoint(input, options);
    return { point: resolved.point, roughSeconds: secondsOf(resolved) };
  } catch (error) {
    if (error instanceof PointError) return { issues: error.issues };
    throw error;
  }
}

function secondsOf({ point, problem, estimator, loss, bumps }: Resolved): number {
  const prices = 1 + (loss ? 1 : 0) + PRICES_PER_BUMP * (bumps?.length ?? 0);
  const pathSteps = estimator.roughCost(point.estimator, problem) * prices;
  return SECONDS_PER_RUN + pathSteps * problem.drivers * SECONDS_PER_NORMAL;
}
