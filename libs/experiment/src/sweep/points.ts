import { plural, type Warning } from '@tailrun/documents';
import {
  canonicalExtras,
  canonicalPoint,
  checkPoint,
  DEFAULT_ESTIMATOR,
  type Point,
  type PricingOptions,
} from '@tailrun/pricing';
import { toValue, type Errors } from '../file/node';
import { pointKey } from '../seeds';
import type { Grid } from './grid';
import type { PointIssues } from './point-issues';

export interface PlannedPoint {
  index: number;
  /** The swept values, by path. */
  parameters: Record<string, unknown>;
  point: Point;
  /** The point's identity, the same in every experiment that holds it. */
  key: string;
  /** The canonical form of what the point holds beside that. */
  extras: string;
}

/** Refusals are slow to word. After this many, only points that bring a value not yet seen are still checked. */
const REFUSALS_IN_FULL = 1000;
const REFUSALS_AT_MOST = 5000;

/** Checks every point of a grid, and keeps the first of any that are the same. */
export function planPoints(
  grid: Grid,
  issues: PointIssues,
  options: PricingOptions,
  errors: Errors,
): { points: PlannedPoint[]; warnings: Warning[] } {
  const points = new Map<string, PlannedPoint>();
  let [position, checked, refused] = [-1, 0, 0];

  for (const cell of grid.cells(errors)) {
    position++;
    if (refused >= REFUSALS_AT_MOST) break;
    if (refused >= REFUSALS_IN_FULL && !cell.bringsNewValue) continue;
    checked++;
    const input = toValue(cell.sections) as { estimator?: object };
    input.estimator = { type: DEFAULT_ESTIMATOR, ...input.estimator };
    const outcome = checkPoint(input, options);
    if ('issues' in outcome) {
      refused++;
      for (const issue of outcome.issues) issues.note(issue, cell, position);
      continue;
    }
    const key = pointKey(canonicalPoint(outcome.point, options));
    const extras = canonicalExtras(outcome.point);
    if (points.has(key + extras)) continue;
    const parameters = Object.fromEntries(cell.swept.map(([path, value]) => [path, toValue(value)]));
    points.set(key + extras, { index: points.size, parameters, point: outcome.point, key, extras });
  }
  issues.report(errors, { checked, all: BigInt(checked) === grid.size });

  const repeats = checked - points.size;
  const message = `The sweep has ${plural(repeats, 'repeated point')}. Each point is computed and shown once, since a repeat is no new evidence.`;
  return { points: [...points.values()], warnings: repeats > 0 ? [{ code: 'repeated-points', message }] : [] };
}
