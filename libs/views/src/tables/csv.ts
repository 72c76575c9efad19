import type { CsvColumn } from '@tailrun/documents/csv';
import { shownColumns, type Table } from './table';

/** A table's own columns, with every digit. Each number that a cell holds gets one, and times are in seconds. */
export function csvColumns<Row>({ columns, rows, groupOf }: Table<Row>): CsvColumn<Row>[] {
  const cells = shownColumns(columns, rows).flatMap(({ title, kind, text, value, more = [] }): CsvColumn<Row>[] => {
    const name = title.replace(/ ± error$/, '');
    return [
      [kind === 'duration' && value ? `${name} (s)` : name, value ?? text],
      ...more.map((part): CsvColumn<Row> => [`${name}.${part.name}`, part.value]),
    ];
  });
  return groupOf ? [['Group', (row) => groupOf(row).heading], ...cells] : cells;
}
