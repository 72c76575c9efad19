import type { ContractSpec } from '../contracts/registry';
import type { InYears } from '../fields';
import type { ModelSpec } from '../models/registry';

export type TimedModel = InYears<ModelSpec>;
export type TimedContract = InYears<ContractSpec>;

/** With a number in place of each curve, and of each list of dates. */
type Flat<Spec> = {
  [Name in keyof Spec]: Name extends 'monitoring' ? Exclude<Spec[Name], number[]> : Constant<Spec[Name]>;
};
type Constant<Value> = Value extends { times: unknown }
  ? never
  : Value extends (infer Item)[]
    ? Constant<Item>[]
    : Value;

export type AnyModel = Flat<TimedModel>;
export type AnyContract = Flat<TimedContract>;

export type Model<Type> = Extract<AnyModel, { type: Type }>;
export type Contract<Type> = Extract<AnyContract, { type: Type }>;
