import { z } from 'zod';
import type { Errors } from '../file/errors';
import { toValue, type Node } from '../file/node';
import { normalise } from '../file/normalise';
import { shapeOf } from '../file/shape';
import { DATE_ORDERS } from './dates';
import { DECIMAL_MARKS } from './numerals';

export const bookOptionsSchema = z.strictObject({
  file: z.string().optional().describe('CSV, TSV or xlsx, relative to the experiment file'),
  sheet: z.string().optional().describe('Default: the one with most known headings'),
  decimal: z.enum(DECIMAL_MARKS).optional().describe('For a book that does not show what 1,250 means'),
  dates: z.enum(DATE_ORDERS).optional().describe('For a book that does not show what 03/04/2027 means'),
});
export type BookOptions = z.output<typeof bookOptionsSchema>;

/** `book: trades.csv` is short for `book: { file: trades.csv }`. */
export function expandBookShorthand(node: Node): Node {
  return node.kind === 'scalar' ? { kind: 'map', fields: new Map([['file', node]]), place: node.place } : node;
}

export function readBookOptions(node: Node, errors: Errors): BookOptions {
  const clean = normalise(expandBookShorthand(node), shapeOf(bookOptionsSchema), ['book'], errors);
  errors.throwIfAny();
  return toValue(clean) as BookOptions;
}
