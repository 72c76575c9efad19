import { TENOR } from '@tailrun/pricing';
import { z } from 'zod';

/** What a field accepts, as far as reading it leniently needs to know. Its bounds are the schema's to check. */
export interface Shape {
  /** From the size `suspectFrom` on, a number is more likely a percentage that lacks its sign. */
  number?: { whole: boolean; percent: boolean; suspectFrom?: number };
  boolean?: boolean;
  text?: boolean;
  /** Such as 6M. */
  tenor?: boolean;
  /** Such as 2027-12-17. */
  date?: boolean;
  keywords: string[];
  /** Its keywords are types, which decide what the fields beside it mean. */
  isType?: boolean;
  items?: Shape;
  fields?: Map<string, Shape>;
  /** The schema says nothing that can be checked here, so values pass as they are. */
  anything?: boolean;
}

export type JsonSchema = z.core.JSONSchema.JSONSchema;

export const ANYTHING: Shape = { keywords: [], anything: true };

export function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  const { $schema, ...json } = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any', target: 'draft-7' });
  return json;
}

const shapes = new WeakMap<z.ZodType, Shape>();

/** Goes through JSON Schema, the one description of a zod schema that is public and stable. */
export function shapeOf(schema: z.ZodType): Shape {
  const shape = shapes.get(schema) ?? fromJsonSchema(jsonSchemaOf(schema), false);
  shapes.set(schema, shape);
  return shape;
}

function fromJsonSchema(schema: JsonSchema | boolean | undefined, inPercent: boolean): Shape {
  if (typeof schema !== 'object') return ANYTHING;
  const percent = inPercent || schema.percent === true;
  const byType = Array.isArray(schema.type) ? schema.type.map((type) => ({ ...schema, type })) : undefined;
  const options = schema.anyOf ?? schema.oneOf ?? schema.allOf ?? byType;
  if (options) return anyOf(options.map((option) => fromJsonSchema(option, percent)));

  switch (schema.type) {
    case 'number':
    case 'integer':
      return {
        keywords: [],
        number: { whole: schema.type === 'integer', percent, suspectFrom: schema.suspectFrom as number | undefined },
      };
    case 'boolean':
      return { keywords: [], boolean: true };
    case 'string': {
      if (schema.format === 'date') return { keywords: [], date: true };
      if (schema.pattern === TENOR.source) return { keywords: [], tenor: true };
      const keywords = schema.enum ?? (schema.const === undefined ? [] : [schema.const]);
      return { keywords: keywords.map(String), text: keywords.length === 0 };
    }
    case 'array':
      return { keywords: [], items: anyOf([schema.items].flat().map((item) => fromJsonSchema(item, percent))) };
    case 'object': {
      if (!schema.properties) return ANYTHING;
      const fields = Object.entries(schema.properties).map(
        ([key, field]) => [key, fromJsonSchema(field, false)] as const,
      );
      return { keywords: [], fields: new Map(fields) };
    }
    case 'null':
      return { keywords: [] };
    default:
      return ANYTHING;
  }
}

/** Accepts what any of the shapes accepts. */
export function anyOf(options: readonly Shape[]): Shape {
  if (options.length === 1) return options[0];
  const numbers = options.flatMap(({ number }) => number ?? []);
  const items = options.flatMap((option) => option.items ?? []);
  const maps = options.flatMap(({ fields }) => fields ?? []);
  const keys = new Set(maps.flatMap((fields) => [...fields.keys()]));
  const number = {
    whole: numbers.every(({ whole }) => whole),
    percent: numbers.some(({ percent }) => percent),
    suspectFrom: numbers.find(({ suspectFrom }) => suspectFrom)?.suspectFrom,
  };
  const fields = [...keys].map((key) => [key, anyOf(maps.flatMap((map) => map.get(key) ?? []))] as const);
  return {
    number: numbers.length > 0 ? number : undefined,
    boolean: options.some((option) => option.boolean),
    text: options.some((option) => option.text),
    tenor: options.some((option) => option.tenor),
    date: options.some((option) => option.date),
    keywords: [...new Set(options.flatMap((option) => option.keywords))],
    items: items.length > 0 ? anyOf(items) : undefined,
    fields: maps.length > 0 ? new Map(fields) : undefined,
    anything: options.some((option) => option.anything),
  };
}

/** In words that end "Expected …". */
export function describeShape(shape: Shape): string[] {
  return [
    shape.number && (shape.number.whole ? 'a whole number' : 'a number'),
    shape.boolean && 'true or false',
    shape.text && 'text',
    shape.tenor && 'a tenor such as 6M',
    shape.date && 'a date such as 2027-12-17',
    ...shape.keywords,
    shape.items && 'a list',
    shape.fields && `a mapping of ${[...shape.fields.keys()].join(', ')}`,
  ].filter((words) => typeof words === 'string');
}
