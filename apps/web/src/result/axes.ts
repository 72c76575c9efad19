// Recovers the axes of a sweep from its points, and chooses how to lay them out in a plot.
import { describeAmong, isSection, nameOf, shortPaths, type PointResult } from '@tailrun/documents';
import { SERIES_LIMIT } from '../plots/frame';

export interface Axis {
  /** As in the sweep: its paths, joined by commas. */
  key: string;
  title: string;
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
    labels: trades.map(describeAmong(trades)),
    line: fields.length === 1 ? numberLine(fields, (path) => titles[paths.indexOf(path)]) : null,
    variesEstimatorType: false,
    positions: new Map(points.map(({ index }) => [index, Math.floor(index / pointsPerRow)])),
  };
}

function pathsIn(key: string): string[] {
  return key.split(/\s*,\s*/);
}

function readAxis(key: string, points: readonly PointResult[], titleOf: (path: string) => string): Axis {
  const paths = pathsIn(key);
  const rows: unknown[][] = [];
  const known = new Map<string, number>();
  const positions = new Map<number, number>();
  for (const { index, parameters } of points) {
    const row = paths.map((path) => parameters[path]);
    const identity = JSON.stringify(row);
    const position = known.get(identity) ?? rows.push(row) - 1;
    known.set(identity, position);
    positions.set(index, position);
  }
  const fields = varyingFields(paths, rows);
  return {
    key,
    title: paths.map(titleOf).join(', '),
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

/** What the reader chose: `x`, `series`, and under each axis's key the position at which it is held. */
export type Choices = Readonly<Record<string, string | undefined>>;

export interface Layout {
  x: Axis;
  series: Axis | undefined;
  /** The other axes, each held at one of its values. */
  held: { axis: Axis; position: number }[];
}

export function canBeSeries({ labels }: Axis): boolean {
  return labels.length <= SERIES_LIMIT;
}

/** By default the longest numeric axis runs along x, and each estimator is a series. Needs one axis at least. */
export function chooseLayout(axes: readonly Axis[], choices: Choices): Layout {
  const x = axes.find(({ key }) => key === choices.x) ?? axes.toSorted(bySuitabilityForX)[0];
  const others = axes.filter((axis) => axis !== x);
  const candidates = choices.series === 'none' ? [] : others.filter(canBeSeries);
  const series =
    candidates.find(({ key }) => key === choices.series) ??
    candidates.find(({ variesEstimatorType }) => variesEstimatorType) ??
    candidates.at(-1);
  const held = others
    .filter((axis) => axis !== series)
    .map((axis) => {
      const position = Number(choices[axis.key]);
      return { axis, position: position in axis.labels ? position : 0 };
    });
  return { x, series, held };
}

function bySuitabilityForX(a: Axis, b: Axis): number {
  return (
    Number(a.variesEstimatorType) - Number(b.variesEstimatorType) ||
    Number(b.line !== null) - Number(a.line !== null) ||
    b.labels.length - a.labels.length
  );
}

export function slice(points: readonly PointResult[], held: Layout['held']): PointResult[] {
  return points.filter((point) => held.every(({ axis, position }) => positionOn(axis, point) === position));
}

export interface Series {
  label: string;
  points: PointResult[];
}

/** One for each value of the series axis or, without one, for each estimator. */
export function splitIntoSeries(points: readonly PointResult[], axis: Axis | undefined): Series[] {
  if (axis) {
    return axis.labels.map((label, position) => ({ label, points: slice(points, [{ axis, position }]) }));
  }
  const types = new Set(points.map(({ estimator }) => nameOf(estimator)));
  return [...types].map((label) => ({ label, points: points.filter(({ estimator }) => nameOf(estimator) === label) }));
}
