import Papa from 'papaparse';
import { decodeBytes, withPlainLines } from '../file/decode';
import { refuseAt } from '../file/node';
import { LIMITS } from '../limits';
import { refuseSize, ROWS_BESIDE_TRADES, SheetGuard, type Sheet, type SheetRow } from './sheet';

const DELIMITERS = [',', ';', '\t', '|'];
/** Excel's way to name the delimiter. */
const SEP_LINE = /^"?sep=([,;|\t])"?[ ,;\t]*\n/i;
/** Enough for the headings and some rows below them. */
const SAMPLE_LENGTH = 65_536;

/** `countHeadings` judges a delimiter by how many known headings it finds in a row. */
export function readCsv(bytes: Uint8Array, file: string, countHeadings: (row: SheetRow) => number): Sheet {
  // Fixed-width exports pad their text with NULs, but binary files have other control characters too.
  const decoded = withPlainLines(decodeBytes(bytes));
  if (/\0\p{Cc}{0,2}[^\P{Cc}\0\t\n]/u.test(decoded.slice(0, SAMPLE_LENGTH))) {
    refuseAt({ file }, 'This is not a table. Save the book as CSV, TSV or xlsx.');
  }
  const [sepLine = '', named] = SEP_LINE.exec(decoded) ?? [];
  const text = decoded.slice(sepLine.length).replaceAll('\0', '');
  refuseBulk(text, file);
  const delimiter = named ?? chooseDelimiter(text.slice(0, SAMPLE_LENGTH), countHeadings);

  const guard = new SheetGuard(file);
  const rows: SheetRow[] = [];
  split(text, delimiter, (row, hasBadQuotes) => {
    if (hasBadQuotes) {
      const advice = 'Close it, and write a quote inside a quoted cell twice.';
      refuseAt({ file, row: row.number }, `A cell opens a quote that does not end with the cell. ${advice}`);
    }
    rows.push(row);
    row.cells.forEach((cell, column) => cell && guard.admit(column, rows.length));
  });
  return { delimiter, rows };
}

/** Blank lines and cells count against no other limit, and yet take time. */
function refuseBulk(text: string, file: string): void {
  for (let at = text.indexOf('\n'), lines = 1; at >= 0; at = text.indexOf('\n', at + 1)) {
    if (++lines > LIMITS.bookLines) refuseSize(file, LIMITS.bookLines, 'lines');
  }
}

/** The one that finds most headings. Under a single heading all do, and it is the first that splits no cell. */
function chooseDelimiter(sample: string, countHeadings: (row: SheetRow) => number): string {
  const candidates = DELIMITERS.map((delimiter) => {
    const rows: SheetRow[] = [];
    split(sample, delimiter, (row) => rows.push(row));
    const counts = rows.slice(0, ROWS_BESIDE_TRADES).map(countHeadings);
    const headings = Math.max(0, ...counts);
    const [header, ...below] = rows.slice(counts.indexOf(headings));
    return { delimiter, headings, overflows: below.some(({ cells }) => cells.length > header.cells.length) };
  });
  return candidates.sort((a, b) => b.headings - a.headings || Number(a.overflows) - Number(b.overflows))[0].delimiter;
}

/** Passes on each row that is not empty. */
function split(text: string, delimiter: string, onRow: (row: SheetRow, hasBadQuotes: boolean) => unknown): void {
  let number = 0;
  Papa.parse<string[]>(withQuotesAtStart(text, delimiter), {
    delimiter,
    newline: '\n',
    step({ data, errors }) {
      const row = { number: ++number, cells: data.map((cell) => cell.trim()) };
      if (row.cells.some(Boolean)) onRow(row, errors.length > 0);
    },
  });
}

/** People put a space after each delimiter, and the parser sees a quote only at the very start of a cell. */
function withQuotesAtStart(text: string, delimiter: string): string {
  if (!text.includes(`${delimiter} "`)) return text;
  return text.replace(new RegExp(`(?<=^|[${delimiter}\n]) *("[^"]*(?:""[^"]*)*")`, 'g'), '$1');
}
