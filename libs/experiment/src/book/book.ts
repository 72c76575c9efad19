// A book as an axis of the sweep, with one value for each row.
import { formatCount } from '@tailrun/documents';
import type { Errors } from '../file/errors';
import { countValues, refuseAt, type MapNode, type Node, type Place } from '../file/node';
import { normalise } from '../file/normalise';
import type { Section, SectionShapes } from '../file/sections';
import type { Shape } from '../file/shape';
import { LIMITS } from '../limits';
import type { Axis, SweepReader } from '../sweep/axes';
import { UNTYPED_SHAPES } from '../sweep/path-resolver';
import { startsWith } from '../sweep/paths';
import { alternatives, findKeyword } from '../wording';
import type { Work } from '../work';
import { CellReader } from './cells';
import { HeadingReader, type Column } from './headings';
import { isNode, placeOfCell, type Table, type TableRow } from './table';

export interface BookContext {
  sweep: SweepReader;
  shapes: SectionShapes;
  errors: Errors;
  /** Whether an override sets this path, and so wins over its column. */
  isFixed(path: readonly string[]): boolean;
}

export function* readBook(table: Table, context: BookContext): Work<Axis> {
  const { sweep, shapes, errors } = context;
  const { place, rows } = table;
  if (rows.length === 0) refuseAt(place, 'The book has no rows of trades.');
  if (rows.length > LIMITS.points) {
    refuseAt(place, `The book has ${formatCount(rows.length)} rows, and the limit is ${formatCount(LIMITS.points)}.`);
  }
  const headed = new HeadingReader(table, sweep.paths, shapes, errors).readColumns();
  const columns = headed.filter((column) => isFree(column, table, context));
  // Under a wrong heading, every row would add errors that only follow from it.
  errors.throwIfAny();

  const reader = new RowReader(table, columns, context);
  let count = 1;
  const values: (Node | undefined)[][] = [];
  for (const row of rows) {
    const own = reader.read(row);
    count = own.reduce((sum, value) => sum + (value ? countValues(value) : 0), count + 1);
    if (count > LIMITS.bookValues)
      refuseAt(place, `The book passes the limit of ${formatCount(LIMITS.bookValues)} values. Split it.`);
    values.push(own);
    yield;
  }
  const names = columns.map(({ path }) => path.join('.'));
  const clean: Node = { kind: 'list', items: values.map((row) => mappingOf(names, row, place)), place };
  return {
    paths: columns.map(({ path }) => path),
    length: BigInt(rows.length),
    rowAt: (index) => values[index],
    clean,
    book: {
      placeOf(index, path) {
        const column = columns.find((one) => startsWith(path.map(String), one.path));
        return column ? placeOfCell(rows[index], column.index) : rows[index].place;
      },
      prune: (sections) => withoutOtherTypesFields(sections, sweep.mixedSections, shapes),
    },
  };
}

function isFree({ path, index }: Column, { columns }: Table, { sweep, errors, isFixed }: BookContext): boolean {
  const { place } = columns[index];
  if (sweep.isSwept(path)) errors.add(place, path, 'The sweep has an axis for this too. Keep one of them.');
  if (!isFixed(path)) return true;
  errors.warn('book-overridden', place, path, 'An override sets this for every row, so the column is ignored.');
  return false;
}

function mappingOf(names: readonly string[], values: readonly (Node | undefined)[], place: Place): MapNode {
  const fields = new Map<string, Node>();
  values.forEach((value, column) => value && fields.set(names[column], value));
  return { kind: 'map', fields, place };
}

/** The file's section holds defaults for rows of many types, and each row takes those that its own type has. */
function withoutOtherTypesFields(sections: Node, mixed: readonly Section[], shapes: SectionShapes): Node {
  if (sections.kind !== 'map') return sections;
  const pruned = new Map(sections.fields);
  for (const name of mixed) {
    const section = pruned.get(name);
    if (section?.kind !== 'map') continue;
    const known = shapes.shapeOf(name, [shapes.typeNamedBy(name, section)]).fields;
    const kept = [...section.fields].filter(([field, { place }]) => known?.has(field) || place.row !== undefined);
    if (kept.length < section.fields.size) pruned.set(name, { ...section, fields: new Map(kept) });
  }
  return { ...sections, fields: pruned };
}

class RowReader {
  private readonly cells: CellReader;

  constructor(
    private readonly table: Table,
    private readonly columns: readonly Column[],
    private readonly context: BookContext,
  ) {
    this.cells = new CellReader(table, columns, context.errors);
  }

  /** One value for each column, or undefined for a blank. */
  read(row: TableRow): (Node | undefined)[] {
    const types = new Map<string, Node | undefined>();
    for (const column of this.columns) {
      if (column.path[1] === 'type') types.set(column.path[0], this.readCell(row, column, column.shape));
    }
    const values = this.columns.map((column) =>
      column.path[1] === 'type' ? types.get(column.path[0]) : this.readField(row, column, types.get(column.path[0])),
    );
    this.warnOfDoubts(row, values);
    return values;
  }

  /** A field is read as the row's own type has it, since a plug-in may give its name another meaning. */
  private readField(row: TableRow, column: Column, type: Node | undefined): Node | undefined {
    const { sweep, shapes, errors } = this.context;
    const [section, field, ...deeper] = column.path;
    if (!row.cells[column.index] || field === undefined || UNTYPED_SHAPES.has(section))
      return this.readCell(row, column, column.shape);
    if (type?.kind === 'refused') return type;

    const types = type?.kind === 'scalar' ? [type.text] : sweep.paths.typesOf(section as Section);
    const own = shapes.shapeOf(section as Section, types).fields?.get(field);
    if (own) return this.readCell(row, column, deeper.length > 0 ? column.shape : own);
    const message = `The type ${alternatives(types.map(String))} has no ${field}. Leave the cell blank.`;
    return errors.add(placeOfCell(row, column.index), column.path, message);
  }

  private readCell(row: TableRow, { index, path, isInPercent }: Column, shape: Shape): Node | undefined {
    const cell = row.cells[index];
    if (!cell || (isNode(cell) && cell.kind === 'scalar' && cell.text === '')) return undefined;
    const { errors } = this.context;
    const place = placeOfCell(row, index);
    if (
      path.join('.') === 'contract.type' &&
      typeof cell === 'string' &&
      findKeyword(cell, ['call', 'put', 'c', 'p'])
    ) {
      return errors.add(place, path, 'Calls and puts go under the heading right. A type is european, asian and so on.');
    }
    return normalise(this.cells.read(cell, { place, path, shape, isInPercent }), shape, path, errors);
  }

  private warnOfDoubts({ place }: TableRow, values: readonly (Node | undefined)[]): void {
    const { errors } = this.context;
    const isLabel = (column: number): boolean => this.columns[column].path.at(-1) === 'label';
    if (values.every((value, column) => !value || isLabel(column))) {
      errors.warn('book-blank-row', place, [], "This row sets no field, so it is priced with the file's own values.");
    }
    if (!this.table.isEncodingGuessed) return;
    const label = values.find(
      (value, column) => isLabel(column) && value?.kind === 'scalar' && /\P{ASCII}/u.test(value.text),
    );
    const message = 'The book is not UTF-8, and was read as Windows-1252. If its labels look wrong, save it as UTF-8.';
    if (label) errors.warn('guessed-book-encoding', label.place, [], message);
  }
}
