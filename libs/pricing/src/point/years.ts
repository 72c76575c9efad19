// Where tenors and dates become years. A point is stored and shown as it was written.
import { z } from 'zod';
import { yearsTo } from '../calendar';
import type { PointIssue } from '../errors';
import { MAX_YEARS, TIME_TEXTS } from '../fields';
import { isRecord } from '../read-fields';
import type { Section, Spec } from './sections';
import { onceIfShared } from './shared';
import { variantFor } from './variants';

type Path = PointIssue['path'];

/** The section with a number for each time, or undefined after adding to `issues`. */
export function inYears<Definition extends { schema: z.ZodObject }>(
  name: string,
  { definition, spec }: Section<Definition>,
  asOf: string | undefined,
  issues: PointIssue[],
): Section<Definition> | undefined {
  const faults: PointIssue[] = [];

  function convert(value: unknown, schema: z.core.$ZodType | undefined, path: Path): unknown {
    if (!holdsTimeText(value)) return value;
    if (Array.isArray(value)) {
      const item = variantFor(value, schema, z.ZodArray)?.element;
      return value.map((entry, index) => convert(entry, item, [...path, index]));
    }
    if (isRecord(value)) {
      const shape = schema instanceof z.ZodObject ? schema.shape : variantFor(value, schema, z.ZodObject)?.shape;
      return Object.fromEntries(
        Object.entries(value).map(([key, field]) => [key, convert(field, shape?.[key], [...path, key])]),
      );
    }
    const time = variantFor(value, schema, z.ZodUnion);
    if (!time?.options.includes(TIME_TEXTS[0])) return value;
    const years = yearsTo(value as string, asOf);
    const fault = faultOf(years, time, asOf);
    if (fault) faults.push({ path, message: `${value} ${fault}` });
    return years;
  }

  const converted = onceIfShared(spec, `years from ${asOf}`, () => {
    const result = convert(spec, definition.schema, [name]) as Spec;
    return faults.length === 0 ? result : undefined;
  });
  // Without today's date every other date is at fault, and one of them says it all.
  issues.push(...(asOf === undefined ? faults.slice(0, 1) : faults));
  return converted && { definition, spec: converted };
}

/** A quick look, which spares most values the search of their schema. Tenors and dates begin with a digit. */
function holdsTimeText(value: unknown): boolean {
  if (typeof value === 'string') return /^\d/.test(value);
  return typeof value === 'object' && value !== null && Object.values(value).some(holdsTimeText);
}

function faultOf(years: number | undefined, time: z.ZodType, asOf: string | undefined): string | undefined {
  if (years === undefined) return "is a date, so the model needs today's as asOf, such as asOf: 2027-01-04";
  if (years > MAX_YEARS) return `is beyond the limit of ${MAX_YEARS} years`;
  return time.safeParse(years).success ? undefined : `has passed: today is ${asOf}`;
}
