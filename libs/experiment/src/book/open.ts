// From the bytes of a file to its table.
import { plural } from '@tailrun/documents';
import { decodeBytes, encodingIsGuessed } from '../file/decode';
import type { Errors } from '../file/errors';
import { refuseAt, type ListNode, type Place } from '../file/node';
import { LIMITS } from '../limits';
import { alternatives, quote } from '../wording';
import type { BookOptions } from './options';
import { refuseSize, ROWS_BESIDE_TRADES, type Sheet, type SheetCell, type SheetRow } from './sheet';
import { rowsFromValue, tableOfRows, type Table } from './table';

export interface BookFile {
  name: string;
  bytes: Uint8Array;
}

type CountHeadings = (row: SheetRow) => number;

const ZIP = '504b0304';
/** The container of .xls files, and of workbooks with a password. */
const COMPOUND_FILE = 'd0cf11e0';

/** The content tells the format, whatever the file is called. Each reader is loaded only if it is needed. */
export async function openBook(
  { name: file, bytes }: BookFile,
  { sheet, decimal, dates }: BookOptions,
  isHeading: (text: string) => boolean,
  errors: Errors,
): Promise<Table> {
  const start = Buffer.from(bytes.subarray(0, 32));
  const signature = start.toString('hex', 0, 4);
  if (signature === COMPOUND_FILE) {
    refuseAt({ file }, 'This is an .xls file, or has a password. Save it as xlsx without one, or as CSV.');
  }
  if (/^\s*\[\s*\{/.test(start.toString())) return readJson(file, bytes, errors);
  if (bytes.length > LIMITS.bookBytes) refuseSize(file, LIMITS.bookBytes, 'bytes');

  const countHeadings: CountHeadings = ({ cells }) =>
    new Set(cells.slice(0, LIMITS.bookColumns).filter((cell) => typeof cell === 'string' && isHeading(cell))).size;
  const sheets =
    signature === ZIP
      ? await (await import('./xlsx')).readXlsx(bytes, file, sheet)
      : [(await import('./csv')).readCsv(bytes, file, countHeadings)];
  const table = tableIn(chooseSheet(sheets, file, countHeadings, errors), file, countHeadings, errors);
  return { ...table, decimal, dates, isEncodingGuessed: signature !== ZIP && encodingIsGuessed(bytes) };
}

/** This is how the command sends the rows. They repeat their headings, so they may take more bytes than their file. */
function readJson(file: string, bytes: Uint8Array, errors: Errors): Table {
  if (bytes.length > LIMITS.formBytes) refuseSize(file, LIMITS.formBytes, 'bytes');
  let value: unknown;
  try {
    value = JSON.parse(decodeBytes(bytes));
  } catch {
    refuseAt({ file }, 'This starts like JSON, but is not. Write a list of rows, or save the book as CSV or xlsx.');
  }
  return tableOfRows(rowsFromValue(value, { file }) as ListNode, errors);
}

interface HeadedSheet extends Sheet {
  /** The position among `rows` of the first with most known headings, and how many it has. */
  header: number;
  headings: number;
}

function chooseSheet(sheets: Sheet[], file: string, countHeadings: CountHeadings, errors: Errors): HeadedSheet {
  if (sheets.every(({ rows }) => rows.length === 0)) refuseAt({ file }, 'The book is empty.');
  const [best, ...others] = sheets
    .map((sheet) => {
      const counts = sheet.rows.slice(0, ROWS_BESIDE_TRADES).map(countHeadings);
      const headings = Math.max(0, ...counts);
      return { ...sheet, header: counts.indexOf(headings), headings };
    })
    .sort((a, b) => b.headings - a.headings);
  if (best.headings === 0) {
    const advice = 'Give it a row of headings such as id, type, strike and maturity, or paths such as model.spot.';
    refuseAt({ file }, `No heading names a field. ${advice}`);
  }
  const rivals = others.filter(({ headings }) => headings > 0).map(({ name = '' }) => quote(name));
  if (rivals.length > 0) {
    const message = `The sheet ${quote(best.name ?? '')} is read, and not ${alternatives(rivals)}. To choose, set book.sheet.`;
    errors.warn('book-sheet', { file }, [], message);
  }
  return best;
}

function tableIn(sheet: HeadedSheet, file: string, countHeadings: CountHeadings, errors: Errors): Table {
  const placeOf = ({ number }: SheetRow): Place => ({ file, row: number });
  const header = sheet.rows[sheet.header];
  const body = sheet.rows.slice(sheet.header + 1);
  if (sheet.delimiter) refuseOverflow(header, body, file, errors);

  for (const row of sheet.rows.slice(0, sheet.header)) {
    if (countHeadings(row) === 0 || !row.cells.some(isNumeric)) continue;
    errors.warn('book-title', placeOf(row), [], 'This row lies above the headings, so its values are not used.');
  }
  const trades = body.filter((row) => {
    if (isTotal(row)) errors.warn('book-total', placeOf(row), [], 'This row looks like a total, and is left out.');
    else if (row.isHidden) errors.warn('book-hidden-row', placeOf(row), [], 'This row is hidden, but is priced too.');
    return !isTotal(row);
  });

  const width = trades.reduce((widest, { cells }) => Math.max(widest, cells.length), header.cells.length);
  const columns = Array.from({ length: Math.min(width, LIMITS.bookColumns) }, (_, column) => {
    const cell = header.cells[column];
    return { heading: typeof cell === 'string' ? cell : '', place: { ...placeOf(header), column: column + 1 } };
  });
  const rows = trades.map((row) => ({ place: placeOf(row), cells: row.cells, isInSheet: true }));
  return { place: { file }, columns, rows, likelyDecimal: sheet.delimiter === ',' ? 'point' : undefined };
}

/** A delimiter inside a cell that lacks quotes moves all the cells after it under the wrong headings. */
function refuseOverflow(header: SheetRow, body: readonly SheetRow[], file: string, errors: Errors): void {
  const headings = header.cells.findLastIndex(Boolean) + 1;
  // Some programs end every row with a delimiter, but not the headings.
  const shortest = body.reduce((least, { cells }) => Math.min(least, cells.length), Infinity);
  const width = Math.max(header.cells.length, shortest);
  for (const { number, cells } of body) {
    if (cells.length <= width && cells.findLastIndex(Boolean) < header.cells.length) continue;
    const cause = `This row has ${plural(cells.length, 'cell')}, but there ${headings === 1 ? 'is' : 'are'} ${plural(headings, 'heading')}.`;
    const advice = 'Put quotes around a cell that holds the delimiter, as in "1,250.5" or "3M;6M".';
    errors.add({ file, row: number, column: header.cells.length + 1 }, [], `${cause} ${advice}`);
  }
  errors.throwIfAny();
}

const TOTAL = /^(?:grand |sub ?-?)?(?:totals?|totale|totaal|sum|summe|gesamt)\s?:?$/i;

function isNumeric(cell: SheetCell | undefined): boolean {
  return typeof cell === 'string' ? /\d/.test(cell) && !/\p{L}/u.test(cell) : cell !== undefined;
}

/** It says so, and holds nothing else but numbers. A trade on the company Total has a type or a right as well. */
function isTotal({ cells }: SheetRow): boolean {
  const first = cells.find((cell) => cell && !isNumeric(cell));
  return (
    typeof first === 'string' && TOTAL.test(first) && cells.every((cell) => !cell || cell === first || isNumeric(cell))
  );
}
