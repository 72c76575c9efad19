// The package's public interface. Whatever is exported here must keep working in every later release.
export type { Time } from './calendar';
export type { ContractInput as AnyContract } from './contracts/registry';
export { ENGINE_VERSION } from './engine';
export { EstimateError, PointError, type PointIssue } from './errors';
export { estimate, type EstimateOptions, type RunEstimate } from './estimate';
export type { EstimatorInput as Estimator } from './estimators/registry';
export type { ModelInput as AnyModel } from './models/registry';
export type { OutputEstimate } from './outputs';
export { defineContract, defineEstimator, defineModel } from './plugins/define';
export type { AnyPlugin } from './plugins/kinds';
export { math } from './plugins/math';
export type {
  EstimatorPlugin,
  OwnEstimate,
  OwnEstimator,
  Paths,
  PricingProblem,
  RandomStream,
  Settlement,
} from './plugins/own-estimator';
export type { ModelPlugin, OwnModel, TimeStep } from './plugins/own-model';
export type { AnyParameter, ContractPlugin, OwnContract, Parameter, Path } from './plugins/plugin';
export type { AnyPoint, Simulation } from './point/point';
export type { FirstContract as Contract, FirstModel as Model, PointInput } from './point/first-types';
export type { Warning } from './warning';
