import type { ContractSpec } from '../contracts/registry';
import type { ModelSpec } from '../models/registry';

export type Model<Type> = Extract<ModelSpec, { type: Type }>;
export type Contract<Type> = Extract<ContractSpec, { type: Type }>;
