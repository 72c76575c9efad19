// Never run: `npm run check:package` compiles it against the installed package. A program may both write and read
// any type of 1.0.0, so each must be assignable both ways and keep all its fields.
import * as now from 'tailrun';
import type * as then from './1.0.0.js';
import type { Broken, None } from './compare.js';

type Table = {
  strike: { type: 'number' };
  dates: { type: 'integer'; default: 1 };
  weights: { type: 'numbers' };
  capped: { type: 'boolean' };
  right: { type: 'choice'; choices: readonly ['call', 'put']; default: 'call' };
};
type OwnThen = ReturnType<typeof then.defineContract<'own', Table>>;
type OwnNow = ReturnType<typeof now.defineContract<'own', Table>>;

export type Checks = [
  None<Exclude<keyof typeof then, keyof typeof now>>,
  None<Broken<then.Model, now.Model>>,
  None<Broken<then.Contract, now.Contract>>,
  None<Broken<then.Estimator, now.Estimator>>,
  None<Broken<then.Simulation, now.Simulation>>,
  None<Broken<then.PointInput, now.PointInput>>,
  None<Broken<then.PointInput<{ type: 'own' }>, now.PointInput<{ type: 'own' }>>>,
  None<Broken<then.EstimateOptions, now.EstimateOptions>>,
  None<Broken<then.RunEstimate, now.RunEstimate>>,
  None<Broken<then.Warning, now.Warning>>,
  None<Broken<then.PointIssue, now.PointIssue>>,
  None<Broken<then.PointError, now.PointError>>,
  None<Broken<then.EstimateError, now.EstimateError>>,
  None<Broken<then.Path, now.Path>>,
  None<Broken<then.Parameter, now.Parameter>>,
  None<Broken<then.OwnContract, now.OwnContract>>,
  None<Broken<then.OwnContract<'own', Table>, now.OwnContract<'own', Table>>>,
  None<Broken<then.ContractPlugin, now.ContractPlugin>>,
  None<Broken<OwnThen, OwnNow>>,
  // A method's parameters are compared loosely, so those of a payoff are compared on their own.
  None<
    Broken<Parameters<then.OwnContract<'own', Table>['payoff']>, Parameters<now.OwnContract<'own', Table>['payoff']>>
  >,
];

export const engine: typeof then.ENGINE_VERSION = now.ENGINE_VERSION;
export const pointError: typeof then.PointError = now.PointError;
export const estimateError: typeof then.EstimateError = now.EstimateError;
export const estimate: typeof then.estimate<never> = now.estimate<never>;
export const estimateOwn: typeof then.estimate<OwnThen> = now.estimate<OwnNow>;
export const defineContract: typeof then.defineContract<'own', Table> = now.defineContract<'own', Table>;
