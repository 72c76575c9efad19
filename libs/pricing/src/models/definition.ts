import type { z } from 'zod';
import type { PointIssue } from '../errors';
import type { Market } from '../problem/market';
import type { Model, Scheme } from '../problem/model';

export interface ModelDefinition<Schema extends z.ZodObject = z.ZodObject> {
  /** Must have the `MarketFields`. */
  schema: Schema;
  /** The default first. */
  schemes: readonly Scheme[];
  /** What the schema cannot see: how the fields fit together. */
  check?(spec: z.output<Schema>): PointIssue[];
  /** Fills in the defaults that depend on other fields. */
  complete?(spec: z.output<Schema>): z.output<Schema>;
  /** Spots, rates and dividends come from the market, and the model's own parameters from the spec. */
  model(spec: z.output<Schema>, market: Market): Model;
}

export function defineModel<Schema extends z.ZodObject>(definition: ModelDefinition<Schema>): ModelDefinition<Schema> {
  return definition;
}

/** The part of a model that has no jumps and moments that are all finite. */
export const DIFFUSION = { jumps: false, hasMoment: (): boolean => true, fewestSteps: 1 };
