import { formatParameter } from '@tailrun/documents';
import type { Column } from '../terminal/table';

type Fields = Record<string, unknown>;

function isSection(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** One column for each swept path. */
export function parameterColumns<Row extends { parameters: Fields }>(rows: readonly Row[]): Column<Row>[] {
  const paths = [...new Set(rows.flatMap(({ parameters }) => Object.keys(parameters)))];
  const titles = paths.map((path) => path.replace(/^\w+\.(?!type$)/, ''));
  return paths.map((path, index) => {
    const values = rows.map(({ parameters }) => parameters[path]);
    const describe = describeAmong(values);
    const isAmbiguous = titles.filter((title) => title === titles[index]).length > 1;
    return {
      title: isAmbiguous ? path : titles[index],
      cell: ({ parameters }) => describe(parameters[path]),
      kind: values.every((value) => typeof value === 'number') ? 'figure' : 'text',
    };
  });
}

/** Describes a section by its type, and by those fields alone that tell it from others of that type among `values`. */
export function describeAmong(values: readonly unknown[]): (value: unknown) => string {
  const firstOfType = new Map<unknown, Fields>();
  const telling = new Set<string>();
  for (const section of values.filter(isSection)) {
    const first = firstOfType.get(section.type) ?? section;
    firstOfType.set(section.type, first);
    for (const name of Object.keys({ ...first, ...section })) {
      if (JSON.stringify(first[name]) !== JSON.stringify(section[name])) telling.add(`${section.type}.${name}`);
    }
  }
  return (value) => {
    if (!isSection(value) || value.type === undefined) return formatParameter(value);
    const fields = Object.entries(value).filter(([name]) => name === 'type' || telling.has(`${value.type}.${name}`));
    return formatParameter(Object.fromEntries(fields));
  };
}
