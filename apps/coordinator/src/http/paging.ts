import type { Page } from '@tailrun/documents';
import { z } from 'zod';

/** The largest value of a Postgres `integer`. */
const LARGEST_INDEX = 2 ** 31 - 1;

/** A point's or a run's index, in a path or a query. */
export const indexSchema = z.coerce.number().int().min(0).max(LARGEST_INDEX);

export function limitSchema(usual: number, most: number): z.ZodDefault<z.ZodCoercedNumber> {
  return z.coerce.number().int().min(1).max(most).default(usual);
}

/** A cursor is the position of a page's last item, as JSON in base64url. This reads one back as `position`. */
export function cursorSchema<Position>(position: z.ZodType<Position>): z.ZodType<Position | undefined> {
  return z
    .string()
    .transform((cursor, context) => {
      const parsed = position.safeParse(decode(cursor));
      if (parsed.success) return parsed.data;
      context.addIssue('This is not a cursor of this list. Pass the `next` of the previous page.');
      return z.NEVER;
    })
    .optional()
    .describe('The `next` of the previous page');
}

function decode(cursor: string): unknown {
  try {
    return JSON.parse(Buffer.from(cursor, 'base64url').toString());
  } catch {
    return undefined;
  }
}

/** Makes a page of rows that were fetched with one more than `limit`, which shows whether another follows. */
export function pageOf<Row>(rows: Row[], limit: number, positionOf: (row: Row) => unknown): Page<Row> {
  const items = rows.slice(0, limit);
  const position = rows.length > limit ? JSON.stringify(positionOf(items[limit - 1])) : null;
  return { items, next: position && Buffer.from(position).toString('base64url') };
}
