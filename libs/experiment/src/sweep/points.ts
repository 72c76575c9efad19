import { hash } from 'node:crypto';
import { firstFew, isSection, plural } from '@tailrun/documents';
import {
  annotationsSchema,
  assessPoint,
  canonicalExtras,
  canonicalPoint,
  DEFAULT_ESTIMATOR,
  shareSection,
  type Point,
  type PricingOptions,
} from '@tailrun/pricing';
import type { Errors } from '../file/errors';
import { toValue, type MapNode, type Node } from '../file/node';
import { pointKey } from '../seeds';
import type { Work } from '../work';
import type { Cell, Grid } from './grid';
import { describeValues, type PointIssues } from './point-issues';

export interface PlannedPoint {
  index: number;
  /** The swept values, by path. */
  parameters: Record<string, unknown>;
  point: Point;
  /** The point's identity, the same in every experiment that holds it. */
  key: string;
  /** The canonical form of what the point holds beside that. */
  extras: string;
  /** One run's CPU time, to within a few times. */
  roughSeconds: number;
}

export interface PointList extends Iterable<PlannedPoint> {
  readonly length: number;
  push(point: PlannedPoint): void;
}

export interface PlanOptions extends PricingOptions {
  /** Takes the points in place of the plan's own array, which stays empty, for a caller who must bound its memory. */
  into?: PointList;
  /** Stops after so many rows of a book if they are sound, for a caller who leaves the rest to the coordinator. */
  enoughRows?: number;
}

/** Refusals are slow to word. After this many, only points that bring a value not yet seen are still checked. */
const REFUSALS_IN_FULL = 1000;
const REFUSALS_AT_MOST = 5000;
const REPEATS_NAMED = 5;

/** Checks every point of a grid, and adds to `points` the first of any that are the same. */
export function* planPoints(
  grid: Grid,
  issues: PointIssues,
  options: PlanOptions,
  errors: Errors,
  points: PointList,
): Work<void> {
  const indexes = new Map<string, number>();
  const repeats: string[] = [];
  const inputOf = inputReader();
  let [position, checked, refused] = [-1, 0, 0];

  for (const cell of grid.cells(errors)) {
    yield;
    position++;
    if (refused >= REFUSALS_AT_MOST || (refused === 0 && cell.row && cell.row.index === options.enoughRows)) break;
    if (refused >= REFUSALS_IN_FULL && !cell.bringsNewValue) continue;
    checked++;
    const outcome = checkCell(inputOf(cell), options);
    if ('issues' in outcome) {
      refused++;
      for (const issue of outcome.issues) issues.note(issue, cell, position);
      continue;
    }
    const { point, roughSeconds } = outcome;
    const key = pointKey(canonicalPoint(point, options));
    const extras = canonicalExtras(point);
    const identity = cell.row ? identityInBook(cell.row) : key + extras + annotationsOf(point);
    // A digest takes a third of the room, which tells in the largest sweeps.
    const digest = hash('sha256', identity, 'binary');
    const first = indexes.get(digest);
    if (first === undefined) {
      indexes.set(digest, points.length);
      points.push({ index: points.length, parameters: parametersOf(cell), point, key, extras, roughSeconds });
    } else if (!cell.row?.index) {
      // Every row of a book has the same repeats as its first.
      repeats.push(`${describeValues(cell.row?.scenario ?? cell.swept)} is #${first} again`);
    }
  }
  issues.report(errors, { checked, all: BigInt(checked) === grid.size });
  if (repeats.length > 0) errors.warn('repeated-points', {}, [], describeRepeats(repeats));
}

/** Gives the value of each cell. A section that stays the same from one to the next is shared, and so is read once. */
function inputReader(): (cell: Cell) => Record<string, unknown> {
  const previous = new Map<string, { node: Node; value: unknown }>();
  const byDefault = shareSection({ type: DEFAULT_ESTIMATOR });
  return ({ sections }) => {
    const input: Record<string, unknown> = { estimator: byDefault };
    for (const [name, node] of (sections as MapNode).fields) {
      const known = previous.get(name);
      if (known?.node === node) input[name] = isSection(known.value) ? shareSection(known.value) : known.value;
      else input[name] = name === 'estimator' ? { ...byDefault, ...(toValue(node) as object) } : toValue(node);
      previous.set(name, { node, value: input[name] });
    }
    return input;
  };
}

function checkCell(input: object, options: PricingOptions): ReturnType<typeof assessPoint> {
  const outcome = assessPoint(input, options);
  const { data: annotations, error } = annotationsSchema.safeParse(input);
  if (!error) return 'issues' in outcome ? outcome : { ...outcome, point: Object.assign(outcome.point, annotations) };
  const own = error.issues.map(({ path, message }) => ({ path: path.map(String), message }));
  return { issues: [...own, ...('issues' in outcome ? outcome.issues : [])] };
}

/** Points that are named or judged differently are each shown, though they have the same runs. */
function annotationsOf({ label, reference, model, contract, estimator }: Point): string {
  return JSON.stringify([label, reference, model.label, contract.label, estimator.label]);
}

/** Every row is kept in every scenario, even as a repeat, or the book's totals would miss it. */
function identityInBook({ index, scenario }: NonNullable<Cell['row']>): string {
  return JSON.stringify([index, ...scenario.map(([, value]) => toValue(value))]);
}

/** A row's label is no parameter: the point has it. */
function parametersOf({ swept, row }: Cell): Record<string, unknown> {
  const isRowLabel = (path: string): boolean =>
    path === 'label' && row?.scenario.every(([other]) => other !== path) === true;
  return Object.fromEntries(swept.filter(([path]) => !isRowLabel(path)).map(([path, value]) => [path, toValue(value)]));
}

function describeRepeats(repeats: readonly string[]): string {
  return (
    `The sweep has ${plural(repeats.length, 'repeated point')}: ${firstFew(repeats, REPEATS_NAMED, '; ')}. ` +
    'Each point is computed and shown once, since a repeat is no new evidence.'
  );
}
