import { z } from 'zod';
import type { Time } from '../calendar';
import type { ContractInput, ContractSpec } from '../contracts/registry';
import type { EstimatorInput, EstimatorSpec } from '../estimators/registry';
import * as field from '../fields';
import type { ModelInput, ModelSpec } from '../models/registry';
import type { AnyPlugin } from '../plugins/kinds';
import { SCHEMES } from '../problem/model';
import type { Risk } from '../risk/loss';
import type { AskedOutputs } from './asked-outputs';
import type { Annotations, Labelled } from './labels';

export const SECTIONS = ['model', 'contract', 'estimator', 'simulation'] as const;

export const simulationSchema = z.strictObject({
  scheme: z.enum(SCHEMES).optional(),
  steps: field.stepCount.optional(),
});
export type Simulation = Required<z.output<typeof simulationSchema>>;

/** A plug-in's contract, with its times in any form. */
type WithTimes<Own> = Own extends { maturity: number }
  ? Omit<Own, 'maturity' | 'monitoring'> & { maturity: Time; monitoring: number | Time[] }
  : never;

type WithLabel<Section> = Section & { label?: string };

/** What to price and how, as a user writes it. Later releases add to it. */
export interface AnyPoint<Own = never, PluginModel = never, PluginEstimator = never> {
  model: WithLabel<ModelInput | PluginModel>;
  contract: WithLabel<ContractInput | Own | WithTimes<Own>> | Own;
  estimator?: WithLabel<EstimatorInput | PluginEstimator>;
  simulation?: Partial<Simulation>;
  /** Asks for derivatives of the price: delta, gamma, vega, rho, theta, or a path such as `model.kappa`. */
  greeks?: readonly string[];
  /** Asks for the outputs `valueAtRisk` and `expectedShortfall`. */
  risk?: Partial<Risk>;
  /** Names the point in an experiment. `estimate` lets it through. */
  label?: string;
  /** A price to judge the point by in an experiment. `estimate` lets it through, also as a result has it. */
  reference?: number | { price: number } | null;
}

/** The same with every default filled in. */
export interface Point extends AskedOutputs, Annotations {
  model: ModelSpec & Labelled;
  contract: ContractSpec & Labelled;
  estimator: EstimatorSpec & Labelled;
  simulation: Simulation;
}

export interface PricingOptions {
  plugins?: readonly AnyPlugin[];
}
