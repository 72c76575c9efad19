import { statusSchema } from '@tailrun/documents';
import { z } from 'zod';

/** A bare date stands for that time of its day, in UTC. */
function momentSchema(timeOfDay: string): z.ZodType<Date | undefined> {
  const error = 'Expected a date such as 2026-01-31, or a time such as 2026-01-31T12:00:00Z.';
  return z
    .union([z.iso.date(error), z.iso.datetime({ offset: true, error })], error)
    .transform((text) => new Date(text.includes('T') ? text : `${text}T${timeOfDay}Z`))
    .optional();
}

/** The fields by which experiments are listed or pruned. */
export const filterSchema = z.object({
  status: statusSchema.optional(),
  tag: z.string().optional(),
  name: z.string().optional().describe('Any part of the name'),
  since: momentSchema('00:00:00.000'),
  until: momentSchema('23:59:59.999'),
});
