// From the parameters that a user declares to the schema that reads them.
import { z } from 'zod';
import * as field from '../fields';
import { POINT_LIMITS } from '../limits';
import { modelSchema, multiAssetSchema } from '../models/definition';
import type { OwnEstimator } from './own-estimator';
import type { OwnModel } from './own-model';
import type { AnyParameter, OwnContract, ParameterTable } from './plugin';

const common = { description: z.string().optional(), default: z.unknown().optional() };
const bounds = { ...common, min: z.number().optional(), max: z.number().optional() };

/** How a parameter is declared. */
export const parameterSchema = z.discriminatedUnion(
  'type',
  [
    z.strictObject({ type: z.literal(['number', 'numbers']), ...bounds, percent: z.boolean().optional() }),
    z.strictObject({ type: z.literal('integer'), ...bounds }),
    z.strictObject({ type: z.literal(['boolean', 'text', 'time']), ...common }),
    z.strictObject({ type: z.literal('choice'), ...common, choices: z.array(z.string().min(1)).min(1) }),
  ],
  "expected { type: … } with 'number', 'numbers', 'integer', 'boolean', 'choice', 'text' or 'time'",
);

/** Postgres stores neither a NUL nor half of a surrogate pair, and a stored point must keep its identity. */
const text = z
  .string()
  .max(POINT_LIMITS.pluginText, `is longer than the limit of ${POINT_LIMITS.pluginText} characters`)
  .refine((value) => !/[\0\p{Cs}]/u.test(value), 'must be text, without NUL or broken characters');

function bounded(
  number: z.ZodNumber,
  { min, max, percent }: { min?: number; max?: number; percent?: boolean },
): z.ZodNumber {
  if (min !== undefined) number = number.min(min);
  if (max !== undefined) number = number.max(max);
  return percent ? number.meta(field.PERCENT) : number;
}

/** The values that a parameter may take. */
export function valueSchema(parameter: AnyParameter): z.ZodType {
  switch (parameter.type) {
    case 'number':
      return bounded(z.number(), parameter);
    case 'numbers':
      return z.array(bounded(z.number(), parameter)).min(1).max(POINT_LIMITS.steps);
    case 'integer':
      return bounded(z.int(), parameter);
    case 'boolean':
      return z.boolean();
    case 'choice':
      return z.enum(parameter.choices);
    case 'text':
      return text;
    case 'time':
      return field.time;
  }
}

function fieldSchema(parameter: AnyParameter): z.ZodType {
  const value = valueSchema(parameter);
  const schema = parameter.default === undefined ? value : value.default(parameter.default);
  return parameter.description === undefined ? schema : schema.describe(parameter.description);
}

export const scheduleFields = {
  monitoring: z
    .union([field.stepCount, field.times], {
      error: `expected a number of dates from 1 to ${POINT_LIMITS.steps}, or a list of times`,
    })
    .describe('A number of evenly spaced dates, or a list of times'),
  maturity: field.maturity,
};

function fieldsOf(parameters: ParameterTable = {}): z.ZodRawShape {
  return Object.fromEntries(Object.entries(parameters).map(([name, parameter]) => [name, fieldSchema(parameter)]));
}

export function contractSchema({ type, parameters }: OwnContract): z.ZodObject {
  return z.strictObject({ type: z.literal(type), ...fieldsOf(parameters), ...scheduleFields });
}

export function modelPluginSchema({ type, assets = 1, parameters }: OwnModel): z.ZodObject {
  return (assets === 1 ? modelSchema : multiAssetSchema)(type, fieldsOf(parameters));
}

export function estimatorPluginSchema({ type, parameters }: OwnEstimator): z.ZodObject {
  return z.strictObject({ type: z.literal(type), ...fieldsOf(parameters) });
}
