import { notesOf, toLatex, toMarkdown, type Table } from '@tailrun/views';
import type { TableFormat } from '../commands/options';
import { note, printLines, write } from './output';
import { renderTable, renderTables } from './table';

/** Those without rows are left out. */
export function printTables(tables: readonly Table<unknown>[], format: TableFormat): Promise<void> {
  const filled = tables.filter(({ rows }) => rows.length > 0);
  if (format === 'table') return printLines(renderTables(filled));
  return write(filled.map(format === 'latex' ? toLatex : toMarkdown).join('\n'));
}

/** A list is a header and a line for each row, which scripts may count. So in a terminal its notes go to stderr. */
export async function printList(table: Table<unknown>, format: TableFormat): Promise<void> {
  if (format !== 'table') return printTables([table], format);
  await printLines(renderTable(table.columns, table.rows));
  notesOf(table).forEach((text) => note(text));
}
