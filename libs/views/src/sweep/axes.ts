// Recovers the axes of a sweep from its points.
import { describeAmong, isSection, readerOf, shortPaths, type PointResult, type Total } from '@tailrun/documents';
import { ChoiceError } from './choice-error';

/** What tables and figures need of a result. */
export interface SweptResult {
  spec: Record<string, unknown>;
  points: readonly PointResult[];
  totals?: readonly Total[];
}

export interface Axis {
  /** As in the sweep: its paths, joined by commas. */
  key: string;
  title: string;
  paths: string[];
  /** The paths of the fields that vary along it, within whole sections too. */
  fields: string[];
  /** One for each distinct value, in the order of the sweep. */
  labels: string[];
  /** Where the values lie on a number line, if they do. */
  line: { title: string; coordinates: number[] } | null;
  variesEstimatorType: boolean;
  /** For each point's index, the position of its value among `labels`. */
  positions: Map<number, number>;
}

/** With no more values than this, fields that move together read better as labels than along the first of them. */
const FEW_VALUES = 5;

/** The axes that have more than one value. */
export function findAxes(spec: Record<string, unknown>, points: readonly PointResult[]): Axis[] {
  const keys = Object.keys(spec.sweep ?? {});
  const paths = keys.flatMap(pathsIn);
  const titles = shortPaths(paths);
  const titleOf = (path: string): string => titles[paths.indexOf(path)];
  const book = Array.isArray(spec.book) ? [bookAxis(spec.book as Record<string, unknown>[], points)] : [];
  return [...book, ...keys.map((key) => readAxis(key, points, titleOf))].filter(({ labels }) => labels.length > 1);
}

/** A book is the slowest axis, and keeps its repeats, so each of its rows has an equal run of the points. */
function bookAxis(book: readonly Record<string, unknown>[], points: readonly PointResult[]): Axis {
  const pointsPerRow = points.length / book.length;
  const paths = [...new Set(book.flatMap(Object.keys))].filter((path) => path !== 'reference');
  const titles = shortPaths(paths);
  const trades = book.map((row, position) => {
    const cells = paths.flatMap((path, column) =>
      path in row && path !== 'contract.type' ? [[titles[column], row[path]]] : [],
    );
    return { type: points[position * pointsPerRow]?.contract.type, ...Object.fromEntries(cells) };
  });
  const fields = varyingFields(
    paths,
    book.map((row) => paths.map((path) => row[path])),
  );
  return {
    key: 'book',
    title: 'book',
    paths: [...paths, 'reference'],
    fields: fields.map(({ path }) => path),
    labels: trades.map(describeAmong(trades)),
    line: fields.length === 1 ? numberLine(fields, (path) => titles[paths.indexOf(path)]) : null,
    variesEstimatorType: false,
    positions: new Map(points.map(({ index }) => [index, Math.floor(index / pointsPerRow)])),
  };
}

function pathsIn(key: string): string[] {
  return key.split(/\s*,\s*/);
}

/** As it was swept, or else as the point has it. */
export function valueAt(point: PointResult, path: string): unknown {
  return Object.hasOwn(point.parameters, path) ? point.parameters[path] : readerOf(path)(point);
}

function readAxis(key: string, points: readonly PointResult[], titleOf: (path: string) => string): Axis {
  const paths = pathsIn(key);
  const rows: unknown[][] = [];
  const known = new Map<string, number>();
  const positions = new Map<number, number>();
  for (const point of points) {
    const row = paths.map((path) => valueAt(point, path));
    const identity = JSON.stringify(row);
    const position = known.get(identity) ?? rows.push(row) - 1;
    known.set(identity, position);
    positions.set(point.index, position);
  }
  const fields = varyingFields(paths, rows);
  return {
    key,
    title: paths.map(titleOf).join(', '),
    paths,
    fields: fields.map(({ path }) => path),
    labels: nameRows(paths, rows),
    line: paths.includes('label')
      ? null
      : numberLine(fields, (path) => (paths.includes(path) ? titleOf(path) : shortPaths([path])[0])),
    variesEstimatorType: fields.some(({ path }) => path === 'estimator.type'),
    positions,
  };
}

/** By their label if the axis sweeps one, or else by the paths in which they differ. */
function nameRows(paths: readonly string[], rows: readonly unknown[][]): string[] {
  const columns = paths.map((_, column) => {
    const values = rows.map((row) => row[column]);
    return values.map(describeAmong(values));
  });
  const telling = columns.filter((texts) => texts.some((text) => text !== texts[0]));
  const shown = paths.includes('label') ? [columns[paths.indexOf('label')]] : telling;
  return rows.map((_, position) => shown.map((texts) => texts[position]).join(', '));
}

interface VaryingField {
  path: string;
  values: unknown[];
}

/** The fields that differ between the rows of an axis. A whole section counts as each of its fields. */
function varyingFields(paths: readonly string[], rows: readonly unknown[][]): VaryingField[] {
  return paths
    .flatMap((path, column): VaryingField[] => {
      const values = rows.map((row) => row[column]);
      if (!values.every(isSection)) return [{ path, values }];
      const names = new Set(values.flatMap((section) => Object.keys(section)));
      return [...names].map((name) => ({ path: `${path}.${name}`, values: values.map((section) => section[name]) }));
    })
    .filter(({ values }) => new Set(values.map((value) => JSON.stringify(value))).size > 1);
}

function numberLine(fields: readonly VaryingField[], titleOf: (path: string) => string): Axis['line'] {
  if (fields.length === 0 || fields.some(({ path }) => path.endsWith('.type'))) return null;
  const [{ path, values }] = fields;
  // Lists that all differ in length are a sweep over the number of assets or dates.
  const lengths = values.flatMap((value) => (Array.isArray(value) ? value.length : []));
  if (new Set(lengths).size === values.length) return { title: `number of ${titleOf(path)}`, coordinates: lengths };
  if (!values.every((value) => typeof value === 'number') || new Set(values).size < values.length) return null;
  return fields.length === 1 || values.length > FEW_VALUES ? { title: titleOf(path), coordinates: values } : null;
}

export function positionOn({ positions }: Axis, { index }: PointResult): number {
  return positions.get(index) ?? 0;
}

/** A swept path as an axis of its own, and the axis of the sweep of which it may be only one field. */
export interface SweptPath {
  axis: Axis;
  owner: Axis;
}

/** `name` is a path, or a bare field where only one section sweeps it. */
export function findSwept(name: string, axes: readonly Axis[], points: readonly PointResult[]): SweptPath {
  const known = axes.flatMap((owner) =>
    [...new Set([owner.key, ...owner.paths, ...owner.fields])].map((path) => ({ owner, path })),
  );
  const bare = known.filter(({ path }) => path.endsWith(`.${name}`) && !path.includes(','));
  const found =
    known.find(({ path }) => path === name) ??
    known.find(({ path }) => path === `${name}.type`) ??
    (bare.length === 1 ? bare[0] : undefined);
  if (!found) {
    const offered = known.map(({ path }) => path).filter((path) => path !== 'reference' && !path.includes(','));
    const advice = offered.length > 0 ? `Choose from: ${offered.join(', ')}.` : 'This experiment has no sweep.';
    throw new ChoiceError(`"${name}" is not a path that is swept over two values or more. ${advice}`);
  }
  const { owner, path } = found;
  return { owner, axis: path === owner.key ? owner : readAxis(path, points, () => shortPaths([path])[0]) };
}
