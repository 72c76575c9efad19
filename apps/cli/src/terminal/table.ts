import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';
import { dim, oneLine, widthOf } from './text';

export interface Column<Row> {
  title: string;
  cell(row: Row): string;
  /** A second, fainter line under the cell. */
  detail?(row: Row): string;
  /** Figures stand to the right, estimates on their ± sign, and the rest to the left. Only `text`, the default, wraps. */
  kind?: 'text' | 'code' | 'figure' | 'estimate';
  /** Lets a narrow terminal drop the column: the higher, the sooner. */
  spare?: number;
  style?(text: string): string;
}

interface Filled extends Pick<Column<never>, 'kind' | 'spare' | 'style'> {
  /** The title, then the rows. */
  cells: string[];
  details: string[];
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

function fill<Row>({ title, cell, detail, ...column }: Column<Row>, rows: readonly Row[]): Filled {
  const values = rows.map((row) => oneLine(cell(row)));
  const cells = [oneLine(title), ...(column.kind === 'estimate' ? alignOnSign(values) : values)];
  const details = detail ? ['', ...rows.map((row) => oneLine(detail(row)))] : [];
  return { ...column, cells, details, width: Math.max(widest(cells), widest(details)) };
}

function widest(cells: readonly string[]): number {
  return cells.reduce((width, cell) => Math.max(width, stringWidth(cell)), 0);
}

function alignOnSign(estimates: string[]): string[] {
  const means = estimates.map((estimate) => estimate.split(' ±')[0]);
  const width = widest(means);
  return estimates.map((estimate, row) => estimate && ' '.repeat(width - means[row].length) + estimate);
}

/** Keeps the columns that are needed, and of the spare ones as many as fit, the least spare first. */
function fit(columns: Filled[], width: number): Filled[] {
  let kept = columns.filter(({ spare }) => !spare);
  const spares = columns.filter(({ spare }) => spare).sort((a, b) => Number(a.spare) - Number(b.spare));
  for (const candidate of spares) {
    const wider = columns.filter((column) => column === candidate || kept.includes(column));
    if (totalWidth(narrowed(wider, width, COMFORTABLE_WIDTH)) <= width) kept = wider;
  }
  return narrowed(kept, width, NARROWEST_WIDTH);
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
  const cells = columns.map(({ cells, details, width, style }) => [
    ...wrap(cells[row], width).map((line) => (style && row > 0 && line ? style(line) : line)),
    ...(details[row] ? wrap(details[row], width).map(dim) : []),
  ]);
  const height = Math.max(...cells.map((lines) => lines.length));
  return Array.from({ length: height }, (_, line) =>
    columns
      .map(({ kind, width }, index) => {
        const text = cells[index][line] ?? '';
        const padding = ' '.repeat(Math.max(0, width - stringWidth(text)));
        return kind === 'figure' ? padding + text : text + padding;
      })
      .join(GAP)
      .trimEnd(),
  );
}
