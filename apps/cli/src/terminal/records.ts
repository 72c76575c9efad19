import type { CsvColumn } from '@tailrun/documents/csv';
import type { DataFormat } from '../commands/options';
import { jsonArray, printData, printJson } from './output';

/** In CSV the fields `last` come after all others, so that a newer field moves no column. */
export async function printRecords(records: readonly object[], format: DataFormat, last: string[] = []): Promise<void> {
  if (format === 'json') return printData(jsonArray(records));
  if (records.length === 0) return;
  const { toCsv } = await import('@tailrun/documents/csv');
  const rows = records.map((record) => new Map(leavesOf(record)));
  const paths = new Set(rows.flatMap((row) => [...row.keys()]));
  // Where one record has `a.b`, another's `a` is only a null.
  const leaves = [...paths].filter((path) => ![...paths].some((other) => other.startsWith(`${path}.`)));
  const columns = leaves
    .toSorted((a, b) => last.indexOf(a) - last.indexOf(b))
    .map((path): CsvColumn<Map<string, unknown>> => [path, (row) => row.get(path)]);
  return printData([toCsv(columns, rows)]);
}

export function printRecord(record: object, format: DataFormat): Promise<void> {
  return format === 'json' ? printJson(record) : printRecords([record], format);
}

/** The values of a document by their dotted paths. A list stays whole, unless it is an interval. */
function leavesOf(record: object, prefix = ''): [string, unknown][] {
  return Object.entries(record).flatMap(([key, value]): [string, unknown][] => {
    const isBranch = typeof value === 'object' && value !== null && (!Array.isArray(value) || key === 'interval');
    return isBranch ? leavesOf(value, `${prefix}${key}.`) : [[prefix + key, value]];
  });
}
