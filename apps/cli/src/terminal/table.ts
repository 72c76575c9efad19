import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';
import { dim, oneLine, widthOf } from './text';

export interface Column<Row> {
  title: string;
  cell(row: Row): string;
  /** Figures stand to the right, estimates on their ± sign, and the rest to the left. Only `text`, the default, wraps. */
  kind?: 'text' | 'code' | 'figure' | 'estimate';
  /** Lets a narrow terminal drop the column: the higher, the sooner. */
  spare?: number;
  style?(text: string): string;
}

interface Filled extends Pick<Column<never>, 'kind' | 'spare' | 'style'> {
  /** The title, then the rows. */
  cells: string[];
  width: number;
}

const GAP = '  ';
/** Text wraps down to this width before any column is dropped. */
const COMFORTABLE_WIDTH = 24;
const NARROWEST_WIDTH = 6;

/** The lines of an aligned table within `width`. Columns with nothing in them are left out; no cell is cut short. */
export function renderTable<Row>(
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  width = widthOf(process.stdout),
): string[] {
  const filled = columns.map((column) => fill(column, rows)).filter(({ cells }) => cells.slice(1).some(Boolean));
  const fitted = fit(filled, width);
  const [header, ...body] = Array.from({ length: rows.length + 1 }, (_, row) => renderRow(fitted, row));
  return [...header.map(dim), ...body.flat()];
}

/** A paragraph of plain text, wrapped to stdout's width. */
export function paragraph(text: string, indent = ''): string[] {
  return wrap(oneLine(text), widthOf(process.stdout) - indent.length).map((line) => indent + line);
}

function fill<Row>({ title, cell, ...column }: Column<Row>, rows: readonly Row[]): Filled {
  const values = rows.map((row) => oneLine(cell(row)));
  const cells = [oneLine(title), ...(column.kind === 'estimate' ? alignOnSign(values) : values)];
  return { ...column, cells, width: widest(cells) };
}

function widest(cells: readonly string[]): number {
  return cells.reduce((width, cell) => Math.max(width, stringWidth(cell)), 0);
}

function alignOnSign(estimates: string[]): string[] {
  const means = estimates.map((estimate) => estimate.split(' ±')[0]);
  const width = widest(means);
  return estimates.map((estimate, row) => estimate && ' '.repeat(width - means[row].length) + estimate);
}

function fit(columns: Filled[], width: number): Filled[] {
  const comfortable = narrowed(columns, width, COMFORTABLE_WIDTH);
  if (totalWidth(comfortable) <= width) return comfortable;
  const [sparest] = columns.filter(({ spare }) => spare).sort((a, b) => Number(b.spare) - Number(a.spare));
  if (!sparest) return narrowed(columns, width, NARROWEST_WIDTH);
  return fit(columns.toSpliced(columns.indexOf(sparest), 1), width);
}

/** Takes from the widest text column, one character at a time, until the table fits or all are down to `floor`. */
function narrowed(columns: Filled[], width: number, floor: number): Filled[] {
  const result = columns.map((column) => ({ ...column }));
  const texts = result.filter(({ kind = 'text' }) => kind === 'text');
  for (let excess = totalWidth(result) - width; excess > 0; excess--) {
    const [widestText] = texts.sort((a, b) => b.width - a.width);
    if (!widestText || widestText.width <= floor) break;
    widestText.width--;
  }
  return result;
}

function totalWidth(columns: Filled[]): number {
  return columns.reduce((sum, { width }) => sum + width + GAP.length, -GAP.length);
}

function wrap(text: string, width: number): string[] {
  return stringWidth(text) <= width ? [text] : wrapAnsi(text, width, { hard: true }).split('\n');
}

function renderRow(columns: Filled[], row: number): string[] {
  const wrapped = columns.map(({ cells, width }) => wrap(cells[row], width));
  const height = Math.max(...wrapped.map((lines) => lines.length));
  return Array.from({ length: height }, (_, line) =>
    columns
      .map(({ kind, width, style }, index) => {
        const text = wrapped[index][line] ?? '';
        const padding = ' '.repeat(Math.max(0, width - stringWidth(text)));
        const styled = style && row > 0 && text ? style(text) : text;
        return kind === 'figure' ? padding + styled : styled + padding;
      })
      .join(GAP)
      .trimEnd(),
  );
}
