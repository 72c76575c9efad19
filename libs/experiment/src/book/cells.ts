// Rewrites a cell as an experiment file would have its value, by what its field accepts.
import { formatCount } from '@tailrun/documents';
import { Errors } from '../file/errors';
import { scalar, type Node, type Path, type Place } from '../file/node';
import { parseNumber } from '../file/numbers';
import type { Shape } from '../file/shape';
import { parseFile } from '../file/yaml';
import { InvalidInput } from '../invalid-input';
import { LIMITS } from '../limits';
import { quote } from '../wording';
import { Convention, DATE_ORDER, DECIMAL_MARK } from './conventions';
import { dateOfSerial, readDate, type DateOrder } from './dates';
import type { Column } from './headings';
import { readNumeral, type DecimalMark } from './numerals';
import { isNode, type Table, type TableCell } from './table';

/** Where a cell is, and what its field accepts in the type of its row. */
export interface Destination {
  place: Place;
  path: Path;
  shape: Shape;
  isInPercent: boolean;
}

/** The numbers that spreadsheets store for the days of this century. */
const SERIAL_DATES = { first: 36_526, last: 73_050 };
/** Most cells are such a number, which can be neither a date nor one with thousands. */
const PLAIN_NUMBER = /^-?\d{1,7}(?:\.\d\d?)?$/;
/** A desk writes C and P. */
const INITIALS = new Map([
  ['c', 'call'],
  ['p', 'put'],
]);

export class CellReader {
  private readonly decimal: Convention<DecimalMark>;
  private readonly dates: Convention<DateOrder>;

  constructor(
    private readonly table: Table,
    columns: readonly Column[],
    private readonly errors: Errors,
  ) {
    function* texts(only?: Path): Generator<string> {
      const chosen = columns.filter(({ path }) => !only || path === only);
      for (const { cells } of table.rows) {
        for (const { index, shape } of chosen) {
          const cell = cells[index];
          if (typeof cell === 'string' && !shape.text && cell.length <= LIMITS.bookCellLength)
            yield* shape.items ? cell.split(/[;\s]+/) : [cell];
        }
      }
    }
    this.decimal = new Convention(DECIMAL_MARK, table.decimal, texts, errors);
    this.dates = new Convention(DATE_ORDER, table.dates, texts, errors);
  }

  /** The result has yet to be normalised. */
  read(cell: TableCell, to: Destination): Node {
    const { place, path, shape } = to;
    if (typeof cell === 'string') return this.readText(cell, to);
    if (isNode(cell)) {
      const isText = cell.kind === 'scalar' && typeof cell.value === 'string';
      return isText ? this.readText(cell.text, to) : inListIfNeeded(movedTo(cell, place), shape);
    }
    if ('fault' in cell) return this.errors.add(place, path, cell.fault);
    const text = cell.isShownAsPercent ? `${Number((100 * cell.number).toPrecision(15))}%` : String(cell.number);
    return inListIfNeeded(this.numeral(text, to), shape);
  }

  private readText(text: string, to: Destination): Node {
    const { place, shape } = to;
    if (text.length > LIMITS.bookCellLength) {
      return this.errors.add(
        place,
        to.path,
        `The cell passes the limit of ${formatCount(LIMITS.bookCellLength)} characters.`,
      );
    }
    if (shape.keywords.includes(text)) return scalar(text, place);
    // Labels that look the same should be found by the same query.
    if (shape.text) return scalar(text.normalize('NFC').replace(/[\u00a0\u2007\u202f]/g, ' '), place);
    if (PLAIN_NUMBER.test(text) && shape.number) return inListIfNeeded(this.numeral(text, to), shape);
    if (text.toLowerCase() === 'null') return scalar(null, place);
    if (/^[[{]/.test(text)) return this.readYaml(text, to);
    if (!shape.items || (takesDates(shape) && isDate(text))) return inListIfNeeded(this.readItem(text, to), shape);

    const doubt = doubtInList(text, shape, this.table);
    if (doubt) return this.errors.add(place, to.path, `${quote(text)} ${doubt}`);
    const items = splitList(text).map((item) => this.readItem(item, to));
    return items.length === 1 ? inListIfNeeded(items[0], shape) : { kind: 'list', items, place };
  }

  /** For what a cell cannot say otherwise, such as a curve. */
  private readYaml(text: string, { place, path }: Destination): Node {
    try {
      const own = new Errors();
      const node = parseFile(text, undefined, own);
      own.throwIfAny();
      return movedTo(node, place);
    } catch (error) {
      if (!(error instanceof InvalidInput)) throw error;
      return this.errors.add(place, path, error.errors[0].message);
    }
  }

  private readItem(text: string, to: Destination): Node {
    const { place, path, shape } = to;
    if (takesDates(shape) && isDate(text)) {
      // No locale puts the month first between points.
      const date = this.dates.settle(text, place, path, text.includes('.') ? 'day-first' : undefined);
      return typeof date === 'string' ? scalar(date, place) : date;
    }
    if ((shape.number ?? shape.items?.number) && isNumeral(text)) {
      const numeral = this.decimal.settle(text, place, path, this.table.likelyDecimal);
      return typeof numeral === 'string' ? this.numeral(numeral, to) : numeral;
    }
    const word = INITIALS.get(text.toLowerCase()) ?? '';
    return scalar(shape.keywords.includes(word) ? word : text, place);
  }

  private numeral(text: string, { place, path, shape, isInPercent }: Destination): Node {
    const number = Number(text);
    // A round number there is a count of monitoring dates.
    if (takesDates(shape) && number >= SERIAL_DATES.first && number <= SERIAL_DATES.last && number % 1000 !== 0) {
      const cause = `${text} looks like a spreadsheet's number for the date ${dateOfSerial(number)}.`;
      return this.errors.add(place, path, `${cause} Format the column as dates, and save it again.`);
    }
    if (text.endsWith('%')) return scalar(text, place);
    return isInPercent ? scalar(`${text}%`, place) : scalar(number, place, text);
  }
}

function takesDates(shape: Shape): boolean {
  return Boolean(shape.date || shape.items?.date);
}

function isDate(text: string): boolean {
  return Object.values(readDate(text)).some(Boolean);
}

function isNumeral(text: string): boolean {
  return Object.values(readNumeral(text)).some(Boolean);
}

function movedTo(node: Node, place: Place): Node {
  if (node.kind === 'list') return { ...node, place, items: node.items.map((item) => movedTo(item, place)) };
  if (node.kind !== 'map') return { ...node, place };
  return { ...node, place, fields: new Map([...node.fields].map(([key, field]) => [key, movedTo(field, place)])) };
}

/** One past fixing, or one monitoring date, is a list of one. */
function inListIfNeeded(node: Node, shape: Shape): Node {
  if (node.kind !== 'scalar' || node.value === null || !shape.items) return node;
  const number = typeof node.value === 'number' ? node.value : parseNumber(node.text)?.value;
  const standsAlone =
    number === undefined
      ? shape.keywords.length > 0 && !/^\d/.test(node.text)
      : shape.number && (!shape.number.whole || Number.isInteger(number));
  return standsAlone ? node : { kind: 'list', items: [node], place: node.place };
}

/** A no-break space parts thousands and not values, and so does any space once `;` parts the values. */
function splitList(text: string): string[] {
  return text.split(/[;\n]/).flatMap((written, _, all) => {
    const part = written.trim();
    if (part === '') return [];
    const isOneValue = isDate(part) || (isNumeral(part) && (all.length > 1 || !/\d \d/.test(part)));
    return isOneValue ? [part] : part.split(/[ \t]+(?!%)/);
  });
}

function doubtInList(text: string, shape: Shape, { decimal, likelyDecimal }: Table): string | undefined {
  if (/[;\n]/.test(text)) return undefined;
  const advice = 'Put ; between the values of a list, and no separator between thousands.';
  if (/, /.test(text) || (!shape.number && /^\d{2,3}(,\d{3})+$/.test(text)))
    return `may be a list with commas. ${advice}`;
  if ((decimal ?? likelyDecimal) === 'point' && /^\d+,\d+$/.test(text) && !readNumeral(text).point) {
    return 'could be two values or one. Put ; between the values of a list, or set book.decimal to comma.';
  }
  // 100 105 is two values, but 4 500 and 18 050 are more likely one.
  const isOneNumber = /(?:^| )[1-9] \d{3}(?!\d)|\d 0\d\d/.test(text);
  return isOneNumber ? `could be read with its spaces between values or between thousands. ${advice}` : undefined;
}
