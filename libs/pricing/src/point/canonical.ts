import type { z } from 'zod';
import { catalogueOf } from './catalogue';
import type { Point, PricingOptions } from './point';

const knownDefaults = new WeakMap<z.ZodObject, Map<string, string>>();

function defaultsOf(schema: z.ZodObject): Map<string, string> {
  let defaults = knownDefaults.get(schema);
  if (!defaults) {
    defaults = new Map(
      Object.entries(schema.shape).map(([name, field]) => [name, JSON.stringify(field.safeParse(undefined).data)]),
    );
    knownDefaults.set(schema, defaults);
  }
  return defaults;
}

function canonicalSection(spec: object, schema?: z.ZodObject): string {
  const defaults = schema && defaultsOf(schema);
  const fields = Object.entries(spec)
    .map(([name, value]) => [name, JSON.stringify(value)])
    .filter(([name, text]) => text !== defaults?.get(name))
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${fields.map(([name, text]) => `${name}:${text}`).join(',')}}`;
}

/**
 * A point's identity, from which its seeds derive. Keys are sorted, since Postgres reorders them, and values equal to
 * their default are left out, so that an option added later does not change it.
 */
export function canonicalPoint(point: Point, options: PricingOptions = {}): string {
  const catalogue = catalogueOf(options);
  const sections = (['model', 'contract', 'estimator'] as const).map((name) =>
    canonicalSection(point[name], catalogue[name].get(point[name].type)?.schema),
  );
  const plugin = options.plugins?.find(({ type }) => type === point.contract.type);
  return [...sections, canonicalSection(point.simulation), plugin?.hash ?? ''].join('');
}
