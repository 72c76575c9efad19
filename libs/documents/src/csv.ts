import { stringify } from 'csv-stringify/sync';

/** A header, and how to take its cell from a row. */
export type CsvColumn<Row> = readonly [string, (row: Row) => unknown];

/** Numbers keep every digit, what is undefined is empty, and lists and mappings are JSON. */
function cellOf(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value !== 'string') return JSON.stringify(value);
  // A spreadsheet runs text that starts like a formula, even after blanks. An apostrophe keeps it text.
  return /^([\t\r\n]|\s*[=+\-@＝＋－＠])/.test(value) ? `'${value}` : value;
}

function lines(rows: unknown[][]): string {
  // Spreadsheets in some locales also split at semicolons and tabs, which could start a cell with a formula.
  return stringify(
    rows.map((row) => row.map(cellOf)),
    { quoted_match: /[;\t\r]/ },
  );
}

export function csvHeader<Row>(columns: readonly CsvColumn<Row>[]): string {
  return lines([columns.map(([header]) => header)]);
}

export function csvRows<Row>(columns: readonly CsvColumn<Row>[], rows: readonly Row[]): string {
  return lines(rows.map((row) => columns.map(([, cell]) => cell(row))));
}

export function toCsv<Row>(columns: readonly CsvColumn<Row>[], rows: readonly Row[]): string {
  return csvHeader(columns) + csvRows(columns, rows);
}
