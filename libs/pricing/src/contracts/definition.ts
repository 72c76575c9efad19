import type { z } from 'zod';
import type { PointIssue } from '../errors';
import type { InYears } from '../fields';
import type { Contract } from '../problem/contract';
import type { Model } from '../problem/model';

/** What a contract is unless it says otherwise. Each is the choice that is safe where nothing is known. */
export const CONTRACT_DEFAULTS = { bridged: false, unbounded: true, severalRegions: true, warnings: [], offers: [] };

export type ContractFields = Omit<Contract, keyof typeof CONTRACT_DEFAULTS> & Partial<Contract>;

export interface ContractDefinition<Schema extends z.ZodObject = z.ZodObject> {
  /** Must have a `maturity`. */
  schema: Schema;
  /** How many assets it is written on. */
  assets: number | 'any';
  /** What the schema cannot see: how the fields fit together, and with the number of assets. */
  check?(spec: InYears<z.output<Schema>>, assets: number): PointIssue[];
  contract(spec: InYears<z.output<Schema>>, model: Model): ContractFields;
}

export function defineBuiltIn<Schema extends z.ZodObject>(
  definition: ContractDefinition<Schema>,
): ContractDefinition<Schema> {
  return definition;
}
