import { formatNumber, formatParameter } from './format';
import type { PointResult } from './result';

type Fields = Record<string, unknown>;

export function isSection(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Each path without its section, unless two would then read the same. */
export function shortPaths(paths: readonly string[]): string[] {
  const titles = paths.map((path) => path.replace(/^\w+\.(?!type$)/, ''));
  return titles.map((title, index) => (titles.indexOf(title) === titles.lastIndexOf(title) ? title : paths[index]));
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

/** The swept fields of a point, as `volatility=0.2 strike=100`. Whole sections and types are left out. */
export function sweptValues({ parameters }: PointResult): string {
  return Object.entries(parameters)
    .filter(([path]) => path.includes('.') && !path.endsWith('.type'))
    .map(([path, value]) => `${path.replace(/^\w+\./, '')}=${formatParameter(value)}`)
    .join(' ');
}

/** Reads a dotted path of any document. A swept value lies under `parameters` with the rest of its path as one key. */
export function readerOf(path: string): (document: unknown) => unknown {
  const steps = /^(parameters)\.(.+)/.exec(path)?.slice(1) ?? path.split('.');
  return (document) => steps.reduce((parent, step) => (parent as Fields | null | undefined)?.[step], document);
}

/** The field at a dotted path, formatted, or nothing if the point has none. */
export function fieldAt(point: PointResult, path: string): string {
  const value = readerOf(path)(point);
  if (value === undefined) return '';
  return typeof value === 'number' && !Number.isInteger(value) ? formatNumber(value) : formatParameter(value);
}
