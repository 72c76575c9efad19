// An estimate is the same on every machine, but its CPU time is not.
import type { PointResult, Warning } from '@tailrun/documents';
import type { RunTally } from './tally';

const MOST_NAMED = 4;

/** Runs of 1.0.0 do not say. */
export function processorsOf({ processors }: RunTally): Pick<PointResult['cpuSeconds'], 'processors'> {
  return processors.size > 0 ? { processors: [...processors].sort() } : {};
}

/** For one point, or for several whose times are compared. */
export function processorWarnings(points: readonly Pick<PointResult, 'cpuSeconds'>[]): Warning[] {
  const kinds = [...new Set(points.flatMap(({ cpuSeconds }) => cpuSeconds.processors ?? []))].sort();
  if (kinds.length < 2) return [];
  const named = kinds.slice(0, MOST_NAMED).join(', ') + (kinds.length > MOST_NAMED ? ' and others' : '');
  const message =
    `The CPU times come from ${kinds.length} kinds of processor: ${named}. No estimate depends on that, but times ` +
    'and speed-ups do. To compare them, run on one kind with --fresh.';
  return [{ code: 'mixed-processors', message }];
}
