import { oneLine } from '@tailrun/documents/text';
import { groupsOf, isNumeric, notesOf, shownColumns, type Column, type Table, type Tone } from '@tailrun/views';
import { bold, dim, widthOf, yellow } from './text';
import { stringWidth, wrapAnsi } from './width';

interface Filled extends Pick<Column<never>, 'kind' | 'spare' | 'tone'> {
  /** The title, then the rows. */
  cells: string[];
  details: string[];
  width: number;
  /** Any narrower, and a number or a code would be split. */
  leastWidth: number;
}

const STYLES: Record<Tone, (text: string) => string> = { strong: bold, faint: dim, warning: yellow };

const GAP = '  ';
/** Text wraps down to this width before any column is dropped. */
const COMFORTABLE_WIDTH = 24;
const NARROWEST_WIDTH = 6;

/** Tables one below the other, each group under its heading, and at the end their notes. */
export function renderTables(tables: readonly Table<unknown>[]): string[] {
  const blocks = tables.flatMap((table) => {
    // All groups have the same columns in the same places.
    const [header, ...body] = renderRows(table.columns, table.rows, widthOf(process.stdout));
    return groupsOf(table).map(({ group, rows }) => [
      ...(group ? paragraph(group.heading).map(bold) : []),
      ...(group?.warnings.flatMap((warning) => paragraph(warning).map(yellow)) ?? []),
      ...header,
      ...body.splice(0, rows.length).flat(),
    ]);
  });
  const notes = [...new Set(tables.flatMap(notesOf))].flatMap((note) => paragraph(note).map(dim));
  return [...blocks, ...(notes.length > 0 ? [notes] : [])].flatMap((lines) => ['', ...lines]).slice(1);
}

/** The lines of an aligned table within `width`. Columns with nothing in them are left out; no cell is cut short. */
export function renderTable<Row>(
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  width = widthOf(process.stdout),
): string[] {
  return renderRows(columns, rows, width).flat();
}

/** The lines of the header, and then of each row. */
function renderRows<Row>(columns: readonly Column<Row>[], rows: readonly Row[], width: number): string[][] {
  const filled = shownColumns(columns, rows).map((column) => fill(column, rows));
  const fitted = fit(filled, width);
  const [header, ...body] = Array.from({ length: rows.length + 1 }, (_, row) => renderRow(fitted, row));
  return [header.map(dim), ...body];
}

/** A paragraph of plain text, wrapped to stdout's width. */
export function paragraph(text: string, indent = ''): string[] {
  return wrap(oneLine(text), widthOf(process.stdout) - indent.length).map((line) => indent + line);
}

function fill<Row>({ title, short = title, text, detail, ...column }: Column<Row>, rows: readonly Row[]): Filled {
  const values = rows.map((row) => oneLine(text(row)));
  const cells = [oneLine(short), ...(column.kind === 'estimate' ? alignOnSign(values) : values)];
  const details = detail ? ['', ...rows.map((row) => oneLine(detail(row)))] : [];
  const width = Math.max(widest(cells), widest(details));
  if (column.kind === 'code' || isNumeric(column)) return { ...column, cells, details, width, leastWidth: width };
  const wordsIn = (texts: string[]): string[] => [...new Set(texts)].flatMap((one) => one.split(' '));
  const whole = wordsIn(cells).filter(
    (word) => column.kind === 'codes' || /(^|[=[])-?[\d.]+(e[-+]?\d+)?[,\]}]*$/.test(word),
  );
  return { ...column, cells, details, width, leastWidth: widest([...whole, ...wordsIn(details)]) };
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
  for (let excess = totalWidth(result) - width; excess > 0; excess--) {
    const texts = result.filter((column) => column.width > Math.max(floor, column.leastWidth));
    const [widestText] = texts.sort((a, b) => b.width - a.width);
    if (!widestText) break;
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
  const cells = columns.map(({ cells, details, width, tone }) => [
    ...wrap(cells[row], width).map((line) => (tone && row > 0 && line ? STYLES[tone](line) : line)),
    ...(details[row] ? wrap(details[row], width).map(dim) : []),
  ]);
  const height = Math.max(...cells.map((lines) => lines.length));
  return Array.from({ length: height }, (_, line) =>
    columns
      .map(({ kind, width }, index) => {
        const text = cells[index][line] ?? '';
        const padding = ' '.repeat(Math.max(0, width - stringWidth(text)));
        return kind === 'figure' || kind === 'duration' ? padding + text : text + padding;
      })
      .join(GAP)
      .trimEnd(),
  );
}
