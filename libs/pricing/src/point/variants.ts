import { z } from 'zod';

const SCALARS = new Set(['number', 'string', 'boolean', 'literal', 'enum']);

/** The schema of a given kind that reads a value, behind any defaults and among the options of a union. */
export function variantFor<Kind>(
  value: unknown,
  schema: z.core.$ZodType | undefined,
  kind: z.core.$constructor<Kind & z.core.$ZodType>,
): Kind | undefined {
  if (schema instanceof kind) return schema;
  if (schema instanceof z.ZodUnion) {
    // Trying an option is slow, and a list or mapping seldom has more than one to choose from.
    const possible =
      typeof value === 'object'
        ? schema.options.filter((option) => !SCALARS.has(option._zod.def.type))
        : schema.options;
    const chosen = possible.length === 1 ? possible[0] : possible.find((option) => z.safeParse(option, value).success);
    return variantFor(value, chosen, kind);
  }
  const wraps = schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault;
  return wraps ? variantFor(value, schema.unwrap(), kind) : undefined;
}
