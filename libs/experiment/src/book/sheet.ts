// What CSV and xlsx have in common once they are read.
import { formatCount } from '@tailrun/documents';
import { refuseAt } from '../file/node';
import { LIMITS } from '../limits';

/** A number that a workbook stores as one, so that no decimal mark is in doubt. */
export interface StoredNumber {
  number: number;
  isShownAsPercent: boolean;
}

/** Holds no value and yet is not blank, such as #N/A. */
export interface FaultyCell {
  fault: string;
}

/** Text is trimmed, and a workbook's dates are ISO text. A blank is '' or a hole in its row. */
export type SheetCell = string | StoredNumber | FaultyCell;

export interface SheetRow {
  /** As a spreadsheet shows it, from 1. */
  number: number;
  cells: (SheetCell | undefined)[];
  isHidden?: boolean;
}

export interface Sheet {
  /** In a workbook. */
  name?: string;
  /** In a text file. */
  delimiter?: string;
  /** Those that are not empty. */
  rows: SheetRow[];
}

export function refuseSize(file: string, limit: number, what: string): never {
  refuseAt({ file }, `The book passes the limit of ${formatCount(limit)} ${what}. Split it, or keep only its trades.`);
}

/** Titles, headings and totals may come on top of the rows that are trades. */
export const ROWS_BESIDE_TRADES = 100;

/** Stops a file from being read past the limits. */
export class SheetGuard {
  private cells = 0;

  constructor(private readonly file: string) {}

  /** Of a cell that is not blank: its column from 0, and how many rows of its sheet are not empty so far. */
  admit(column: number, rows: number): void {
    if (rows > LIMITS.points + ROWS_BESIDE_TRADES) refuseSize(this.file, LIMITS.points, 'rows');
    if (column >= LIMITS.bookColumns) refuseSize(this.file, LIMITS.bookColumns, 'columns');
    if (++this.cells > LIMITS.bookValues) refuseSize(this.file, LIMITS.bookValues, 'values');
  }
}
