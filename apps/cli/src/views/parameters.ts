import { describeAmong, shortPaths } from '@tailrun/documents';
import type { Column } from '../terminal/table';

type Fields = Record<string, unknown>;

/** One column for each swept path. */
export function parameterColumns<Row extends { parameters: Fields }>(rows: readonly Row[]): Column<Row>[] {
  const paths = [...new Set(rows.flatMap(({ parameters }) => Object.keys(parameters)))];
  const titles = shortPaths(paths);
  return paths.map((path, index) => {
    const values = rows.map(({ parameters }) => parameters[path]);
    const describe = describeAmong(values);
    return {
      title: titles[index],
      cell: ({ parameters }) => describe(parameters[path]),
      kind: values.every((value) => typeof value === 'number') ? 'figure' : 'text',
    };
  });
}
