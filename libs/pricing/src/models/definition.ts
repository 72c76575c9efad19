import { z } from 'zod';
import type { PointIssue } from '../errors';
import * as field from '../fields';
import type { Market } from '../problem/market';
import type { Model, Scheme } from '../problem/model';

export interface ModelDefinition<Schema extends z.ZodObject = z.ZodObject> {
  /** From `modelSchema`, unless it has several assets. */
  schema: Schema;
  /** The default first. */
  schemes: readonly Scheme[];
  /** What the schema cannot see: how the fields fit together. */
  check?(spec: field.InYears<z.output<Schema>>, market: Market): PointIssue[];
  /** Fills in the defaults that depend on other fields. */
  complete?(spec: z.output<Schema>): z.output<Schema>;
  /** Spots, rates and dividends come from the market, and the model's own parameters from the spec. */
  model(spec: field.InYears<z.output<Schema>>, market: Market): Model;
}

export function defineModel<Schema extends z.ZodObject>(definition: ModelDefinition<Schema>): ModelDefinition<Schema> {
  return definition;
}

const SPOT_AND_RATE = { spot: field.price, rate: field.rateCurve };
const DIVIDENDS_AND_DATE = {
  dividend: field.rateCurve.default(0),
  cashDividends: field.cashDividends(field.cashDividend),
  asOf: field.asOf,
};
export const SPOTS_AND_RATE = { spots: field.perAsset(field.price), rate: field.rateCurve };
export const DIVIDENDS_OF_ASSETS = {
  dividends: field.perAsset(field.rateCurve).optional(),
  cashDividends: field.cashDividends(
    field.cashDividend.extend({ asset: z.int().min(0).describe('Its place among the spots, from 0') }),
  ),
  asOf: field.asOf,
};
type MarketShape = typeof SPOT_AND_RATE & typeof DIVIDENDS_AND_DATE;

/** The names that a model of one asset cannot give to parameters of its own. */
export const MARKET_FIELDS = Object.keys({ ...SPOT_AND_RATE, ...DIVIDENDS_AND_DATE });

/** The schema of a model of one asset: its own parameters, and the market's fields, which the core reads for it. */
export function modelSchema<const Type extends string, Own extends z.ZodRawShape>(
  type: Type,
  own: Own,
): z.ZodObject<{ type: z.ZodLiteral<Type> } & MarketShape & Own, z.core.$strict> {
  return z.strictObject({ type: z.literal(type), ...SPOT_AND_RATE, ...own, ...DIVIDENDS_AND_DATE });
}

/** The same for a plug-in's model of several assets. */
export function multiAssetSchema(type: string, own: z.ZodRawShape): z.ZodObject {
  return z.strictObject({ type: z.literal(type), ...SPOTS_AND_RATE, ...own, ...DIVIDENDS_OF_ASSETS });
}

/** The part of a model that has no jumps and moments that are all finite. */
export const DIFFUSION = { jumps: false, hasMoment: (): boolean => true, fewestSteps: 1 };
