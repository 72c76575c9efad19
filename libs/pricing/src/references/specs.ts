import type { ContractSpec } from '../contracts/registry';
import type { InYears } from '../fields';
import type { ModelSpec } from '../models/registry';

/** Up to one time, a curve acts on the final spot as its mean does. So these have a number in place of each. */
type Flat<Spec> = { [Name in keyof Spec]: FlatValue<Spec[Name]> };
type FlatValue<Value> = Value extends { times: unknown }
  ? never
  : Value extends (infer Item)[]
    ? FlatValue<Item>[]
    : Value;

export type AnyModel = Flat<InYears<ModelSpec>>;
export type AnyContract = InYears<ContractSpec>;

export type Model<Type> = Extract<AnyModel, { type: Type }>;
export type Contract<Type> = Extract<AnyContract, { type: Type }>;
