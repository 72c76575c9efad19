// A book as headings and rows, whether it came as a file or was written into the experiment.
import type { Errors } from '../file/errors';
import { fromValue, refuseAt, SizeGuard, type Node, type Place } from '../file/node';
import { LIMITS } from '../limits';
import type { DateOrder } from './dates';
import type { DecimalMark } from './numerals';
import type { SheetCell } from './sheet';

export type TableCell = SheetCell | Node;

export interface TableColumn {
  heading: string;
  place: Place;
}

export interface TableRow {
  place: Place;
  /** One for each column, with '' or undefined for a blank. */
  cells: readonly (TableCell | undefined)[];
  /** Only there do columns have a position. */
  isInSheet?: boolean;
}

export interface Table {
  place: Place;
  columns: TableColumn[];
  rows: TableRow[];
  /** What the user has stated. */
  decimal?: DecimalMark;
  dates?: DateOrder;
  /** The decimal mark that the form of the file suggests. */
  likelyDecimal?: DecimalMark;
  isEncodingGuessed?: boolean;
}

export function isNode(cell: TableCell): cell is Node {
  return typeof cell === 'object' && 'kind' in cell;
}

export function placeOfCell({ place, cells, isInSheet }: TableRow, column: number): Place {
  const cell = cells[column];
  // The spread comes last, where V8 copies it five times as fast.
  if (cell && isNode(cell)) return { row: place.row, ...cell.place };
  return isInSheet ? { column: column + 1, ...place } : place;
}

/** Rows that arrive already parsed may hold more than an experiment file. */
export function rowsFromValue(rows: unknown, place: Place = {}): Node {
  return fromValue(rows, place, new SizeGuard(LIMITS.bookValues, LIMITS.formBytes));
}

/** Of a list of mappings, which is how a spec holds its book. */
export function tableOfRows({ items, place }: { items: Node[]; place: Place }, errors: Errors): Table {
  const columns = new Map<string, TableColumn & { index: number }>();
  const rows = items.map((item, index): TableRow => {
    const cells: Node[] = [];
    const rowPlace = { row: index + 1, ...item.place };
    if (item.kind !== 'map') errors.add(rowPlace, ['book'], 'Expected a mapping of headings to values.');
    for (const [heading, value] of item.kind === 'map' ? item.fields : []) {
      const column = columns.get(heading) ?? {
        heading,
        place: { ...value.place, row: index + 1 },
        index: columns.size,
      };
      columns.set(heading, column);
      if (columns.size > LIMITS.bookColumns)
        refuseAt(place, `The book passes the limit of ${LIMITS.bookColumns} columns.`);
      cells[column.index] = value;
    }
    return { place: rowPlace, cells };
  });
  return { place, columns: [...columns.values()], rows, likelyDecimal: 'point' };
}
