import { formatNested, formatNumber, formatParameter } from './format';
import { splitOutputPath } from './outputs';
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

/** A point's label, or else its swept fields as `volatility=0.2 strike=100`, less whole sections and types. */
export function sweptValues({ label, parameters }: PointResult): string {
  if (label !== undefined) return label;
  return Object.entries(parameters)
    .filter(([path]) => path.includes('.') && !/\.(type|label)$/.test(path))
    .map(([path, value]) => `${path.replace(/^\w+\./, '')}=${formatNested(value)}`)
    .join(' ');
}

/** Reads a dotted path of any document. A swept value lies under `parameters` with the rest of its path as one key. */
export function readerOf(path: string): (document: unknown) => unknown {
  const steps = /^(parameters)\.(.+)/.exec(path)?.slice(1) ?? splitOutputPath(path) ?? path.split('.');
  return (document) => steps.reduce((parent, step) => (parent as Fields | null | undefined)?.[step], document);
}

/** The field at a dotted path, formatted, or nothing if the point has none. */
export function fieldAt(point: PointResult, path: string): string {
  const value = readerOf(path)(point);
  if (value === undefined) return '';
  return typeof value === 'number' && !Number.isInteger(value) ? formatNumber(value) : formatParameter(value);
}
