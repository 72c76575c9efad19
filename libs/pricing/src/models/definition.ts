import type { z } from 'zod';
import type { PointIssue } from '../errors';
import type { Market, Scheme } from '../problem/market';

export interface ModelDefinition<Schema extends z.ZodObject = z.ZodObject> {
  schema: Schema;
  /** The default first. */
  schemes: readonly Scheme[];
  /** What the schema cannot see: how the fields fit together. */
  check?(spec: z.output<Schema>): PointIssue[];
  /** Fills in the defaults that depend on other fields. */
  complete?(spec: z.output<Schema>): z.output<Schema>;
  market(spec: z.output<Schema>, maturity: number): Market;
}

export function defineModel<Schema extends z.ZodObject>(definition: ModelDefinition<Schema>): ModelDefinition<Schema> {
  return definition;
}
