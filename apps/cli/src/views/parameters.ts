import { namingColumns, type NamedRow } from '@tailrun/documents';
import type { Column } from '../terminal/table';

/** The columns that say which row is which. */
export function parameterColumns<Row extends NamedRow>(rows: readonly Row[]): Column<Row>[] {
  return namingColumns(rows).map(({ title, text, number }) => ({
    title,
    cell: text,
    kind: number ? 'figure' : 'text',
  }));
}
