import type { z } from 'zod';
import type { PointIssue } from '../errors';
import type { Market } from '../problem/market';
import type { Terms } from '../problem/terms';

export interface ContractDefinition<Schema extends z.ZodObject = z.ZodObject> {
  /** Must have a `maturity`. */
  schema: Schema;
  /** How many assets it is written on. */
  assets: number | 'any';
  /** What the schema cannot see: how the fields fit together, and with the number of assets. */
  check?(spec: z.output<Schema>, assets: number): PointIssue[];
  terms(spec: z.output<Schema>, market: Market): Terms;
}

export function defineBuiltIn<Schema extends z.ZodObject>(
  definition: ContractDefinition<Schema>,
): ContractDefinition<Schema> {
  return definition;
}
