// A point's identity as text. Keys are sorted at every depth, since Postgres reorders them, and values equal to their
// default are left out, so that a field added later changes nothing for the points that do not use it.
import { z } from 'zod';
import { pluginsUsedBy } from '../plugins/kinds';
import { isRecord } from '../read-fields';
import { outputSectionsSchema } from './asked-outputs';
import { catalogueOf } from './catalogue';
import { ANNOTATIONS, splitLabel } from './labels';
import { SECTIONS, simulationSchema, type Point, type PricingOptions } from './point';
import { onceIfShared } from './shared';
import { variantFor } from './variants';

/** What a run's seed derives from. Stored runs depend on every character. */
export function canonicalPoint(point: Point, options: PricingOptions = {}): string {
  const catalogue = catalogueOf(options);
  const sections = (['model', 'contract', 'estimator'] as const).map((name) => {
    const schema = catalogue[name].get(point[name].type)?.schema;
    return onceIfShared(point[name], 'canonical', () => canonicalValue(splitLabel(point[name], schema).fields, schema));
  });
  const hashes = pluginsUsedBy(point, options.plugins).map(({ hash }) => hash);
  return [...sections, canonicalValue(point.simulation, simulationSchema), ...hashes].join('');
}

const NOT_EXTRAS = new Set<string>([...SECTIONS, ...ANNOTATIONS]);

/** Whatever else shapes a point's runs, or '' if nothing. It changes no seed, but runs must agree in it to be reused. */
export function canonicalExtras(point: Point): string {
  const extras = Object.entries(point).filter(([name]) => !NOT_EXTRAS.has(name));
  return canonicalFields(extras, outputSectionsSchema.shape);
}

export function canonicalValue(value: unknown, schema?: z.core.$ZodType): string {
  if (Array.isArray(value)) {
    const item = variantFor(value, schema, z.ZodArray)?.element;
    return `[${value.map((entry) => canonicalValue(entry, item)).join(',')}]`;
  }
  if (!isRecord(value)) return JSON.stringify(value);
  return `{${canonicalFields(Object.entries(value), variantFor(value, schema, z.ZodObject)?.shape ?? {})}}`;
}

function canonicalFields(fields: [string, unknown][], shape: z.ZodRawShape): string {
  return fields
    .map(([name, value]) => [name, canonicalValue(value, shape[name])])
    .filter(([name, text]) => text !== canonicalDefault(shape[name]))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, text]) => `${name}:${text}`)
    .join(',');
}

const knownDefaults = new WeakMap<z.core.$ZodType, string | undefined>();

function canonicalDefault(field?: z.core.$ZodType): string | undefined {
  if (field && !knownDefaults.has(field)) {
    const byDefault = z.safeParse(field, undefined).data ?? z.globalRegistry.get(field)?.default;
    knownDefaults.set(field, canonicalValue(byDefault, field));
  }
  return field && knownDefaults.get(field);
}
