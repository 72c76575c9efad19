// Never run: `npm run check:package` compiles it against the installed package. It holds what 1.1.0 added to 1.0.0.
import * as now from 'tailrun';
import type * as then from './1.1.0.js';
import type { Broken, Narrowed, None } from './compare.js';

type Table = { beta: { type: 'number' }; note: { type: 'text'; default: '' }; reset: { type: 'time' } };
type ModelThen = ReturnType<typeof then.defineModel<'own', Table>>;
type ModelNow = ReturnType<typeof now.defineModel<'own', Table>>;
type EstimatorThen = ReturnType<typeof then.defineEstimator<'own', Table>>;
type EstimatorNow = ReturnType<typeof now.defineEstimator<'own', Table>>;

/** Programs write these, and later releases add to them. */
export type Growing = [
  None<Exclude<keyof typeof then, keyof typeof now>>,
  None<Narrowed<then.AnyModel, now.AnyModel>>,
  None<Narrowed<then.AnyContract, now.AnyContract>>,
  None<Narrowed<then.AnyPoint, now.AnyPoint>>,
  None<Narrowed<then.AnyParameter, now.AnyParameter>>,
  None<Narrowed<then.AnyPlugin, now.AnyPlugin>>,
  None<Narrowed<then.OwnEstimate, now.OwnEstimate>>,
];

/** Programs are handed these, which may gain members but lose none. */
export const timeStep = (given: now.TimeStep): then.TimeStep => given;
export const problem = (given: now.PricingProblem): then.PricingProblem => given;
export const paths = (given: now.Paths): then.Paths => given;
export const settlement = (given: now.Settlement): then.Settlement => given;
export const randomStream = (given: now.RandomStream): then.RandomStream => given;

/** Programs both write and read these. */
export type Fixed = [
  None<Broken<then.Time, now.Time>>,
  None<Broken<then.PointInput, now.PointInput>>,
  None<Broken<then.RunEstimate, now.RunEstimate>>,
  None<Broken<then.OutputEstimate, now.OutputEstimate>>,
  None<Broken<then.OwnModel<'own', Table>, now.OwnModel<'own', Table>>>,
  None<Broken<then.OwnEstimator<'own', Table>, now.OwnEstimator<'own', Table>>>,
  None<Broken<then.ModelPlugin, now.ModelPlugin>>,
  None<Broken<then.EstimatorPlugin, now.EstimatorPlugin>>,
];

export const math: typeof then.math = now.math;
export const defineModel: typeof then.defineModel<'own', Table> = now.defineModel<'own', Table>;
export const defineEstimator: typeof then.defineEstimator<'own', Table> = now.defineEstimator<'own', Table>;
export const estimateOwn: typeof then.estimate<ModelThen | EstimatorThen> = now.estimate<ModelNow | EstimatorNow>;
