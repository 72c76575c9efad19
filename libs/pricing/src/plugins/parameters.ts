// From the parameters that a user declares to the schema that reads them.
import { z } from 'zod';
import * as field from '../fields';
import { POINT_LIMITS } from '../limits';
import type { OwnContract, Parameter } from './plugin';

function bounded(
  number: z.ZodNumber,
  { min, max, percent }: { min?: number; max?: number; percent?: boolean },
): z.ZodNumber {
  if (min !== undefined) number = number.min(min);
  if (max !== undefined) number = number.max(max);
  return percent ? number.meta(field.PERCENT) : number;
}

/** The values that a parameter may take. */
export function valueSchema(parameter: Parameter): z.ZodType {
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
  }
}

function fieldSchema(parameter: Parameter): z.ZodType {
  const value = valueSchema(parameter);
  const schema = parameter.default === undefined ? value : value.default(parameter.default);
  return parameter.description === undefined ? schema : schema.describe(parameter.description);
}

export const scheduleFields = {
  monitoring: field.stepCount.describe('A number of evenly spaced dates'),
  maturity: field.maturity,
};

export function contractSchema({ type, parameters = {} }: OwnContract): z.ZodObject {
  const fields = Object.entries(parameters).map(([name, parameter]) => [name, fieldSchema(parameter)]);
  return z.strictObject({ type: z.literal(type), ...Object.fromEntries(fields), ...scheduleFields });
}
