import { oneLine } from '@tailrun/documents/text';
import { groupsOf, isNumeric, notesOf, shownColumns, type Column, type Table } from './table';

/** As GitHub and Pandoc read it. Markdown has no cell that spans a row, so each group is a table of its own. */
export function toMarkdown<Row>(table: Table<Row>): string {
  const columns = shownColumns(table.columns, table.rows);
  const blocks = groupsOf(table).flatMap(({ group, rows }) => [
    ...(group ? [`**${escape(group.heading).trim()}**`, ...group.warnings.map(escape)] : []),
    grid(columns, rows),
  ]);
  const notes = notesOf(table).map(escape).join(' ');
  return [...blocks, ...(notes ? [notes] : [])].map((block) => `${block}\n`).join('\n');
}

function grid<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): string {
  const filled = columns.map((column) => {
    const cells = [escape(column.title), ...rows.map((row) => cellOf(column, row))];
    const width = cells.reduce((widest, { length }) => Math.max(widest, length), 3);
    const [title, ...body] = cells.map((cell) => (isNumeric(column) ? cell.padStart(width) : cell.padEnd(width)));
    return [title, isNumeric(column) ? `${'-'.repeat(width - 1)}:` : '-'.repeat(width), ...body];
  });
  const line = (_: unknown, row: number): string => `| ${filled.map((cells) => cells[row]).join(' | ')} |`;
  return Array.from({ length: rows.length + 2 }, line).join('\n');
}

function cellOf<Row>(column: Column<Row>, row: Row): string {
  const [text, detail] = [column.text(row), column.detail?.(row) ?? ''];
  if (detail === '') return escape(text);
  return /^\[[\d\s.,e-]+\]$/.test(detail) ? `${escape(text)} ${detail}` : `${escape(text)} (${escape(detail)})`;
}

function escape(text: string): string {
  return oneLine(text).replace(/[\\`*_[\]<>|~&$^@]/g, '\\$&');
}
