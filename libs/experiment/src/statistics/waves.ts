import { formatCount, formatPercent, type PointResult, type RunResult, type Warning } from '@tailrun/documents';
import { largerRuns } from './advice';
import { relativeTo } from './moments';
import { hasEstimate, spreadOf } from './runs';

export interface PrecisionTarget {
  relativeError: number;
  min: number;
  max: number;
}

/** The runs of each point: a count, or as many as a precision takes. */
export type RunsSpec = number | PrecisionTarget;

/** A spread seen in few runs is a poor guide, so one wave multiplies the runs by no more than this. */
const MAX_GROWTH = 4;
/** Aiming a little past the forecast spares a tail of small waves. */
const OVERSHOOT = 1.1;

export function firstWave(runs: RunsSpec): number {
  return typeof runs === 'number' ? runs : runs.min;
}

/**
 * How many runs a point should have in all, once the waves so far have ended. `finished` is all their runs in index
 * order, and its length is the answer when no more are to be added: the target is met, `max` is reached, or a
 * failed run holds the point until it is retried.
 */
export function runsWanted(runs: RunsSpec, finished: readonly Pick<RunResult, 'estimate' | 'stdError'>[]): number {
  const count = finished.length;
  if (count < firstWave(runs)) return firstWave(runs);
  if (typeof runs === 'number' || count >= runs.max || !finished.every(hasEstimate)) return count;

  const { mean, stdError } = spreadOf(finished);
  const shortfall = (relativeTo(mean, stdError) ?? Infinity) / runs.relativeError;
  if (shortfall <= 1) return count;
  return Math.min(runs.max, Math.ceil(count * Math.min(MAX_GROWTH, OVERSHOOT * shortfall * shortfall)));
}

export function targetWarnings(target: PrecisionTarget, point: PointResult): Warning[] {
  const warnings: Warning[] = [];
  const goal = formatPercent(target.relativeError);

  if (point.runs >= target.max && (point.relativeError ?? Infinity) > target.relativeError) {
    const shortfall = (point.relativeError ?? 0) / target.relativeError;
    const needed = Number((point.runs * shortfall * shortfall).toPrecision(2));
    const state =
      point.relativeError === null
        ? 'The error is still unknown'
        : `The relative error is still ${formatPercent(point.relativeError)}, and about ${formatCount(needed)} runs would reach it`;
    warnings.push({
      code: 'max-runs',
      message: `The target of ${goal} was not met within ${formatCount(target.max)} runs. ${state}. Raise runs.max, or ${largerRuns(point)}.`,
    });
  }
  return warnings;
}
