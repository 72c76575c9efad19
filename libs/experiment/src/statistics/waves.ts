import { formatCount, formatPercent, type PointResult, type Warning } from '@tailrun/documents';
import { quote } from '../wording';
import { largerRuns } from './advice';
import { relativeTo } from './moments';

export interface PrecisionTarget {
  relativeError: number;
  min: number;
  max: number;
  /** The output that is to reach it, in place of the price. `delta` also stands for `delta.0`, `delta.1` and so on. */
  output?: string;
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
 * How many runs a point should have in all, given its summary once the waves so far have ended. It is the number that
 * it has when no more are to be added: the target is met, `max` is reached, or a failed run holds the point until it is
 * retried.
 */
export function runsWanted(runs: RunsSpec, point: PointResult): number {
  const count = point.runs + point.failed;
  if (count < firstWave(runs)) return firstWave(runs);
  if (typeof runs === 'number' || count >= runs.max || point.failed > 0) return count;

  const shortfall = largestError(aimsOf(runs, point)) / runs.relativeError;
  if (shortfall <= 1) return count;
  return Math.min(runs.max, Math.ceil(count * Math.min(MAX_GROWTH, OVERSHOOT * shortfall * shortfall)));
}

type Aim = Pick<PointResult, 'mean' | 'stdError'>;

function aimsOf({ output }: PrecisionTarget, point: PointResult): Aim[] {
  if (output === undefined) return [point];
  return Object.entries(point.outputs ?? {})
    .filter(([name]) => name === output || name.startsWith(`${output}.`))
    .map(([, aim]) => aim);
}

/** It is infinite if any is unknown, and 0 if there is nothing to aim at. */
function largestError(aims: readonly Aim[]): number {
  const errors = aims.map(({ mean, stdError }) => (stdError === 0 ? 0 : (relativeTo(mean, stdError) ?? Infinity)));
  return errors.reduce((largest, error) => Math.max(largest, error), 0);
}

export function targetWarnings(target: PrecisionTarget, point: PointResult): Warning[] {
  const { output } = target;
  const aims = aimsOf(target, point);
  const goal = formatPercent(target.relativeError) + (output === undefined ? '' : ` for ${quote(output)}`);
  if (aims.length === 0 && point.runs >= target.min) {
    const message = `No run gave that output, so the target of ${goal} added no runs. Check runs.output.`;
    return [{ code: 'no-target-output', message }];
  }

  const error = largestError(aims);
  if (point.runs < target.max || error <= target.relativeError) return [];
  const shortfall = error / target.relativeError;
  const needed = Number((point.runs * shortfall * shortfall).toPrecision(2));
  const state =
    error === Infinity
      ? 'The error is still unknown'
      : `The relative error is still ${formatPercent(error)}, and about ${formatCount(needed)} runs would reach it`;
  const message = `The target of ${goal} was not met within ${formatCount(target.max)} runs. ${state}. Raise runs.max, or ${largerRuns(point)}.`;
  return [{ code: 'max-runs', message }];
}
