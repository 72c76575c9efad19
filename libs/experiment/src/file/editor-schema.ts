import {
  annotationsSchema,
  outputSectionsSchema,
  SECTIONS,
  sectionSchemas,
  type PricingOptions,
} from '@tailrun/pricing';
import { z } from 'zod';
import { bookOptionsSchema } from '../book/options';
import type { Section } from './sections';
import { settingsSchema } from './settings';
import { jsonSchemaOf, type JsonSchema } from './shape';

const NUMERAL = '^[+-]?[0-9_.]+([eE][+-]?[0-9]+)?';

/** The JSON Schema that lets editors complete and check an experiment file. It is draft 7, which they all read. */
export function experimentJsonSchema(options: PricingOptions = {}): JsonSchema {
  const schemas = sectionSchemas(options);
  const variants = (section: Section): JsonSchema[] =>
    (section === 'simulation' ? [schemas.simulation] : Object.values(schemas[section])).map(describe);
  const sections = SECTIONS.map((section) => ({ section, variants: variants(section) }));
  const untyped = describe(outputSectionsSchema.extend(annotationsSchema.shape)).properties ?? {};
  const bySection = (build: (entry: (typeof sections)[number]) => JsonSchema): Record<string, JsonSchema> =>
    Object.fromEntries(sections.map((entry) => [entry.section, build(entry)]));

  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'tailrun experiment',
    type: 'object',
    definitions: bySection(({ variants }) => sectionSchema(variants, ({ required, ...variant }) => variant)),
    properties: {
      $schema: { type: 'string' },
      ...describe(settingsSchema).properties,
      ...bySection(({ section }) => ({ $ref: `#/definitions/${section}` })),
      ...untyped,
      greeks: { anyOf: [untyped.greeks as JsonSchema, { type: 'string' }] },
      book: {
        description: 'Trades, one point for each: a CSV, TSV or xlsx file, or a list of rows',
        anyOf: [{ type: 'string' }, describe(bookOptionsSchema), listOf({ type: 'object' })],
      },
      sweep: {
        description: 'The product of its axes, the last varying fastest',
        type: 'object',
        properties: Object.fromEntries([
          ...sections.flatMap(({ section, variants }) => axesOf(section, variants)),
          ...fieldAxesOf([{ properties: untyped }]),
          ...fieldAxesOf([untyped.risk as JsonSchema]).map(([field, axis]) => [`risk.${field}`, axis]),
        ]),
        // List elements, the fields of a curve, and paths that move together.
        patternProperties: {
          '[.[][0-9]|,|^model[.].+[.]': { anyOf: [listOf({}), rangeOf(describe(z.number().meta({ percent: true })))] },
        },
        additionalProperties: false,
      },
    },
    patternProperties: { '^x-': { description: 'Ignored: a home for anchors' } },
    additionalProperties: false,
    // A sweep or a book may supply any field, so only a file without them has fields that it must give.
    if: { not: { anyOf: [{ required: ['sweep'] }, { required: ['book'] }] } },
    then: {
      required: ['model', 'contract'],
      properties: bySection(({ variants }) => sectionSchema(variants, ({ required = [] }) => ({ required }))),
    },
  };
}

/** The schema as JSON, with each number also allowed as the text that reads as one. */
function describe(schema: z.ZodType): JsonSchema {
  return withNumerals(jsonSchemaOf(schema), false);
}

// A date keeps its pattern and loses its format, which not every validator knows.
function withNumerals({ percent, suspectFrom, format, ...schema }: JsonSchema, inPercent: boolean): JsonSchema {
  const asPercent = inPercent || percent === true;
  const widen = (inner: unknown): JsonSchema => withNumerals(inner as JsonSchema, asPercent);
  if (schema.type === 'number' || schema.type === 'integer') {
    const { description, default: fallback, ...number } = schema;
    const numeral: JsonSchema = { type: 'string', pattern: `${NUMERAL}${asPercent ? ' ?%?' : ''}$` };
    return { description, default: fallback, anyOf: [number, numeral] };
  }
  const properties = Object.entries(schema.properties ?? {}).map(([key, field]) => [key, widen(field)]);
  return {
    ...schema,
    ...(schema.anyOf && { anyOf: schema.anyOf.map(widen) }),
    ...(schema.items && !Array.isArray(schema.items) && { items: widen(schema.items) }),
    ...(schema.properties && { properties: Object.fromEntries(properties) }),
  };
}

function typeOf(variant: JsonSchema): string | undefined {
  return (variant.properties?.type as JsonSchema | undefined)?.const as string | undefined;
}

/** Chooses by `type` with if and then, where a union would have editors list the errors of every other type. */
function sectionSchema(variants: JsonSchema[], rules: (variant: JsonSchema) => JsonSchema): JsonSchema {
  const types = variants.flatMap((variant) => typeOf(variant) ?? []);
  if (types.length === 0) return rules(variants[0]);
  return {
    anyOf: [{ type: 'object', properties: { type: { enum: types } } }, { enum: types }],
    allOf: variants.map((variant) => ({
      if: { type: 'object', properties: { type: { const: typeOf(variant) } }, required: ['type'] },
      then: rules(variant),
    })),
  };
}

function axesOf(section: Section, variants: JsonSchema[]): [string, JsonSchema][] {
  const fields = fieldAxesOf(variants).map(([field, axis]): [string, JsonSchema] => [`${section}.${field}`, axis]);
  return [[section, listOf({ $ref: `#/definitions/${section}` })], ...fields];
}

function fieldAxesOf(variants: JsonSchema[]): [string, JsonSchema][] {
  const fields = new Set(variants.flatMap((variant) => Object.keys(variant.properties ?? {})));
  return [...fields].map((field): [string, JsonSchema] => {
    const forms = new Set(variants.flatMap(({ properties }) => JSON.stringify(properties?.[field]) ?? []));
    const value = { anyOf: [...forms].map((form) => JSON.parse(form) as JsonSchema) };
    const list = listOf({ anyOf: [value, { type: 'null' }] });
    const isNumeric = [...forms].some((form) => /"type":"(number|integer)"/.test(form));
    return [field, isNumeric ? { anyOf: [list, rangeOf(value)] } : list];
  });
}

function listOf(items: JsonSchema): JsonSchema {
  return { type: 'array', items, minItems: 1 };
}

function rangeOf(bound: JsonSchema): JsonSchema {
  const step = describe(z.number().meta({ percent: true }));
  return {
    type: 'object',
    properties: { from: bound, to: bound, step, count: describe(z.int().min(1)), scale: { enum: ['linear', 'log'] } },
    required: ['from', 'to'],
    oneOf: [{ required: ['step'] }, { required: ['count'] }],
    additionalProperties: false,
  };
}
