// The rows of one sheet of a workbook.
import { shorten } from '../wording';
import { isTrue, type Archive, type Attributes } from './archive';
import { dateOfSerial } from './dates';
import type { SheetCell, SheetGuard, SheetRow } from './sheet';

export type NumberFormat = 'plain' | 'percent' | 'date';

/** What the cells of all sheets refer to. */
export interface Workbook {
  strings: string[];
  formats: NumberFormat[];
  countsFrom1904: boolean;
  /** A program wrote it, and may have stored 0 for each formula. */
  awaitsCalculation: boolean;
}

/** Joins the differently formatted runs of one text, and leaves out its phonetic guides. */
export class TextRuns {
  private text = '';
  private isInGuide = false;

  open(name: string): void {
    if (name === 'rPh') this.isInGuide = true;
  }

  close(name: string, text: string): void {
    if (name === 'rPh') this.isInGuide = false;
    if (name === 't' && !this.isInGuide) this.text += text;
  }

  take(): string {
    const text = unescaped(this.text);
    this.text = '';
    return text;
  }
}

/** A character that XML cannot carry is written as `_x000D_`. */
function unescaped(text: string): string {
  return text
    .replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replaceAll('\0', '')
    .trim();
}

interface XmlCell {
  attributes: Attributes;
  value?: string;
  hasFormula?: boolean;
}

export async function readWorksheet(
  archive: Archive,
  part: string,
  workbook: Workbook,
  guard: SheetGuard,
): Promise<SheetRow[]> {
  const rows: SheetRow[] = [];
  const merged: string[] = [];
  const runs = new TextRuns();
  let row: SheetRow = { number: 0, cells: [] };
  let cell: XmlCell = { attributes: {} };
  let column = -1;

  await archive.visit(part, {
    open(name, attributes) {
      if (name === 'c') {
        cell = { attributes: attributes() };
        column = cell.attributes.r ? addressOf(cell.attributes.r).column : column + 1;
      } else if (name === 'row') {
        const { r, hidden } = attributes();
        row = { number: Number(r) || row.number + 1, cells: [], isHidden: isTrue(hidden) };
        column = -1;
      } else if (name === 'mergeCell') merged.push(attributes().ref ?? '');
      else if (name === 'f') cell.hasFormula = true;
      else runs.open(name);
    },
    close(name, text) {
      if (name === 'v') cell.value = text;
      else if (name === 'is') cell.value = runs.take();
      else if (name !== 'c') runs.close(name, text);
      else {
        const value = valueOf(cell, workbook);
        if (value === '') return;
        if (row.cells.length === 0) rows.push(row);
        guard.admit(column, rows.length);
        row.cells[column] = value;
      }
    },
  });
  fillMerged(rows, merged, guard);
  return rows;
}

/** `AB12` is row 12, and column 27 counted from 0. */
function addressOf(address: string): { row: number; column: number } {
  const [, letters, row] = /^\$?([A-Z]{1,3})\$?(\d+)$/.exec(address) ?? [];
  if (!letters) throw new Error(`${address} is no cell`);
  const column = [...letters].reduce((sum, letter) => 26 * sum + parseInt(letter, 36) - 9, 0) - 1;
  return { row: Number(row), column };
}

const UNCALCULATED = 'The formula has no stored result. Open the workbook in a spreadsheet, and save it again.';
/** What a spreadsheet keeps and shows, so that =100*1.1 is the 110 that its CSV would hold. */
const SHOWN_DIGITS = 15;

function valueOf(
  { attributes: { t: type = 'n', s: style }, value, hasFormula }: XmlCell,
  workbook: Workbook,
): SheetCell {
  if (hasFormula && (type === 'str' ? value === undefined : !value)) return { fault: UNCALCULATED };
  if (hasFormula && value === '0' && workbook.awaitsCalculation) return { fault: UNCALCULATED };
  if (!value) return '';
  switch (type) {
    case 's':
      return workbook.strings[Number(value)] ?? { fault: 'The text of this cell is missing from the workbook.' };
    case 'e':
      return { fault: `The cell holds the error ${shorten(value)}. Mend it, or leave it blank.` };
    case 'b':
      return String(value === '1' || value === 'true');
    case 'n': {
      const number = Number(Number(value).toPrecision(SHOWN_DIGITS));
      const format = workbook.formats[Number(style ?? 0)];
      if (format !== 'date') return { number, isShownAsPercent: format === 'percent' };
      return (
        dateOfSerial(number, workbook.countsFrom1904) ?? { fault: 'The cell is formatted as a date, but holds none.' }
      );
    }
    default:
      return unescaped(value);
  }
}

/** Cells that are merged down a column show one value for all their rows, but only the first holds it. */
function fillMerged(rows: readonly SheetRow[], ranges: readonly string[], guard: SheetGuard): void {
  const positions = new Map(ranges.length > 0 ? rows.map(({ number }, position) => [number, position]) : []);
  for (const range of ranges) {
    const [first, last = first] = range.split(':').map(addressOf);
    const start = positions.get(first.row) ?? rows.length;
    const value = rows[start]?.cells[first.column];
    for (let next = start + 1; value && rows[next]?.number <= last.row; next++) {
      guard.admit(first.column, rows.length);
      rows[next].cells[first.column] = value;
    }
  }
}
