// What a user notes on a point to read its result by. None of it changes a seed or an estimate.
import { z } from 'zod';
import { POINT_LIMITS } from '../limits';

const label = z
  .string('expected text')
  .trim()
  .min(1, 'must not be empty')
  .max(POINT_LIMITS.labelLength, `is longer than the limit of ${POINT_LIMITS.labelLength} characters`)
  .optional()
  .describe('Its name in tables and legends');

export const labelSchema = z.object({ label });
export type Labelled = z.output<typeof labelSchema>;

export const ANNOTATIONS = ['label', 'reference'] as const;

export const annotationsSchema = z.object({
  label,
  reference: z.number().optional().describe('A price that takes the place of the built-in reference'),
});
export type Annotations = z.output<typeof annotationsSchema>;

const labelledSchemas = new WeakMap<z.ZodObject, z.ZodObject>();

/** A section's schema with `label` added. A plug-in that has a parameter of that name keeps it, and takes no label. */
export function withLabelField(schema: z.ZodObject): z.ZodObject {
  const known = labelledSchemas.get(schema);
  if (known) return known;
  const isTaken = Object.keys(schema.shape).some((name) => name.replaceAll('_', '').toLowerCase() === 'label');
  const labelled = isTaken ? schema : schema.safeExtend({ label });
  labelledSchemas.set(schema, labelled);
  return labelled;
}

/** Parts a section's label from the fields that its schema reads. */
export function splitLabel(section: object, schema: z.ZodObject | undefined): { label?: unknown; fields: object } {
  if (!('label' in section) || !schema || withLabelField(schema) === schema) return { fields: section };
  const { label, ...fields } = section;
  return { label, fields };
}
