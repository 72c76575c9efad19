import type { z } from 'zod';
import type { PointIssue } from '../errors';
import * as field from '../fields';
import type { Contract } from '../problem/contract';
import type { Model } from '../problem/model';
import { withCashDividends } from './cash-dividends';

/** What a contract is unless it says otherwise. Each is the choice that is safe where nothing is known. */
const CONTRACT_DEFAULTS = {
  notional: 1,
  bridged: false,
  unbounded: true,
  severalRegions: true,
  legs: [],
  warnings: [],
  offers: [],
};

export type ContractFields = Omit<Contract, keyof typeof CONTRACT_DEFAULTS> &
  Partial<Omit<Contract, 'legs'>> & { legs?: readonly ContractFields[] };

export interface ContractDefinition<Schema extends z.ZodObject = z.ZodObject> {
  /** Must have a `maturity`. */
  schema: Schema;
  /** How many assets it is written on. */
  assets: number | 'any';
  /** What the schema cannot see: how the fields fit together, and with the number of assets. */
  check?(spec: field.InYears<z.output<Schema>>, assets: number): PointIssue[];
  contract(spec: field.InYears<z.output<Schema>>, model: Model): ContractFields;
}

/** Adds the `notional` that every built-in contract has. A plug-in may have a parameter of its own by that name. */
export function defineBuiltIn<Shape extends z.ZodRawShape>(
  definition: ContractDefinition<z.ZodObject<Shape, z.core.$strict>>,
): ContractDefinition<z.ZodObject<Shape & { notional: typeof field.notional }, z.core.$strict>> {
  const { schema, contract, ...rest } = definition as ContractDefinition;
  const withNotional: ContractDefinition = {
    ...rest,
    schema: schema.extend({ notional: field.notional }),
    contract: (spec, model) => ({ ...contract(spec, model), notional: (spec.notional as number | undefined) ?? 1 }),
  };
  return withNotional as ReturnType<typeof defineBuiltIn<Shape>>;
}

/** The contract in a model's market: with its defaults, the times at which the grid must stop, and the dividends. */
export function contractOn(model: Model, fields: ContractFields): Contract {
  const { assets } = model;
  const breaks = [
    ...(fields.breaks ?? []),
    ...(model.breaks ?? []),
    ...assets.flatMap(({ cashDividends }) => cashDividends.map(({ time }) => time)),
    // A bridge is exact only over a step in which the drift and the variance are constant.
    ...(fields.bridged && model.brownian ? assets[0].knots : []),
  ];
  // A spread would give each contract a hidden class of its own, which slows the planning of a large book.
  const complete = (part: ContractFields, legs: Contract[]): Contract =>
    withCashDividends(
      Object.assign({}, CONTRACT_DEFAULTS, part, { notional: fields.notional ?? 1, breaks, legs }),
      assets,
    );
  return complete(fields, fields.legs?.map((leg) => complete(leg, [])) ?? []);
}
