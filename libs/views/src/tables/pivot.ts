// A result with a column for each value of one swept path.
import {
  doubtsAbout,
  formatNumber,
  outputNames,
  outputOf,
  pointAsOutput,
  type NamedRow,
  type PointResult,
} from '@tailrun/documents';
import { findAxes, findSwept, positionOn, valueAt, type Axis, type SweptPath, type SweptResult } from '../sweep/axes';
import { findField, totalsAsPoints, type Measure } from '../sweep/measures';
import { meanColumn, outputColumn, parameterColumns, referenceColumn } from './columns';
import { doubtNotes, markingDoubt } from './doubt';
import { columnOf, type Column, type Table } from './table';

export interface PivotRow extends NamedRow {
  /** What the row's points estimate, if the table has more than one such thing. */
  output: string;
  /** By their position on the pivot's axis. */
  cells: (PointResult | undefined)[];
}

/** The price and each output, and then a book's totals. With `field`, the cells hold that alone. */
export function pivotTables(
  { spec, points, totals = [] }: SweptResult,
  path: string,
  field?: string,
): Table<PivotRow>[] {
  const axes = findAxes(spec, points);
  const swept = findSwept(path, axes, points);
  if (field !== undefined) {
    const { points: shown, measure } = findField(field, points);
    return [tableOf(rowsOf(shown, axes, swept), swept.axis, measure)];
  }
  const ofPoints = tableOf(rowsWithOutputs(points, axes, swept), swept.axis);
  if (totals.length === 0 || swept.owner.key === 'book') return [ofPoints];
  const sums = rowsWithOutputs(totalsAsPoints(totals, points), axes, swept).map((row) => ({ ...row, label: 'Total' }));
  return [ofPoints, tableOf(sums, swept.axis)];
}

function rowsWithOutputs(points: readonly PointResult[], axes: readonly Axis[], swept: SweptPath): PivotRow[] {
  const prices = rowsOf(points, axes, swept);
  const names = outputNames(points);
  if (names.length === 0) return prices;
  const ofOutputs = names.flatMap((output) =>
    prices
      .map(({ cells, ...row }) => ({
        ...row,
        output,
        cells: cells.map((point) => (point && outputOf(point, output) ? pointAsOutput(point, output) : undefined)),
      }))
      .filter(({ cells }) => cells.some(Boolean)),
  );
  return [...prices.map((row) => ({ ...row, output: 'price' })), ...ofOutputs];
}

function rowsOf(points: readonly PointResult[], axes: readonly Axis[], { axis, owner }: SweptPath): PivotRow[] {
  // Fields that move with the path need no rows of their own, unless one of its values occurs with several of theirs.
  const isName = (path: string): boolean => /(^|\.)label$|^reference$/.test(path);
  const rest =
    axis.labels.length < owner.labels.length
      ? owner.fields.filter((path) => !isName(path) && !within(path, axis.key))
      : [];
  const others = axes.filter((other) => other !== owner);
  const keepsLabel = owner.key !== 'book' && !owner.paths.includes('label');

  const rows = new Map<string, PivotRow>();
  const repeats = new Map<string, number>();
  for (const point of points) {
    const restValues = rest.map((path) => [path, valueAt(point, path)]);
    const key = JSON.stringify([others.map((other) => positionOn(other, point)), restValues]);
    const position = positionOn(axis, point);
    // A book keeps its repeats, so each gets a row.
    const repeat = repeats.get(key + position) ?? 0;
    repeats.set(key + position, repeat + 1);
    let row = rows.get(key + repeat);
    if (!row) {
      const kept = Object.entries(point.parameters).filter(([path]) => !owner.paths.includes(path));
      const parameters = Object.fromEntries([...kept, ...restValues]);
      row = {
        label: keepsLabel ? point.label : undefined,
        contract: point.contract,
        parameters,
        output: '',
        cells: [],
      };
      rows.set(key + repeat, row);
    }
    row.cells[position] = point;
  }
  return [...rows.values()];
}

function within(path: string, section: string): boolean {
  return path === section || path.startsWith(`${section}.`);
}

function tableOf(rows: PivotRow[], axis: Axis, measure?: Measure): Table<PivotRow> {
  const isEstimate = !measure || measure.interval !== undefined;
  const cell = isEstimate ? meanColumn : measureColumn(measure);
  const doubtsIn = (row: PivotRow, point?: PointResult): string[] =>
    point ? doubtsAbout(point, measure?.output ?? row.output) : [];
  const valueColumns = axis.labels.map((label, position): Column<PivotRow> => {
    const column = columnOf(cell, ({ cells }: PivotRow) => cells[position]);
    // A bare number would not say what it is a value of.
    const title = /^[-\d.e, [\]]+$/.test(label) ? `${axis.title}=${label}` : label;
    return {
      ...markingDoubt(column, (row) => doubtsIn(row, row.cells[position])),
      title,
      short: title,
      tone: undefined,
    };
  });
  const hasOneReference = rows.every(
    ({ cells }) => new Set(cells.flatMap((point) => (point ? [point.reference?.price] : []))).size === 1,
  );
  const doubts = rows.flatMap((row) => row.cells.flatMap((point) => doubtsIn(row, point)));
  return {
    rows,
    columns: [
      outputColumn,
      ...parameterColumns(rows),
      ...valueColumns,
      ...(isEstimate && hasOneReference ? [columnOf(referenceColumn, mostPrecise)] : []),
    ],
    notes: [...(measure ? [`Each cell is the ${measure.title}.`] : []), ...doubtNotes(doubts)],
  };
}

function measureColumn({ title, value }: Measure): Column<PointResult> {
  return { title, kind: 'figure', text: (point) => formatNumber(value(point)), value };
}

/** The reference is written as finely as any estimate of it. */
function mostPrecise({ cells }: PivotRow): PointResult | undefined {
  const errorOf = (point?: PointResult): number => point?.stdError || Number.MAX_VALUE;
  return cells.filter(Boolean).sort((a, b) => errorOf(a) - errorOf(b))[0];
}
