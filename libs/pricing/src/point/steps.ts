import { skewedBridge } from '../capabilities/conditioning';
import type { EstimatorDefinition } from '../estimators/definition';
import type { Contract } from '../problem/contract';
import { Grid, countPeriods, stepsAsFineAs } from '../problem/grid';
import type { Model, Scheme } from '../problem/model';
import { bridgesAreExact } from '../problem/problem';
import type { Section } from './sections';

/** For a continuous average, whose error falls with the square of the step. */
const AVERAGING_STEPS = 128;
/** For a bridge that jumps or a moving variance make inexact. Its error falls only with the step. */
const BRIDGING_STEPS = 512;
/** For one that allows for the skew, which leaves an error that falls with the square of the step. */
const SKEWED_BRIDGING_STEPS = 128;
/** A default never asks for more, since a run would take too long. A bias that is left gets a warning. */
const MAX_DEFAULT_STEPS = 4096;

/** The steps asked for, or else the fewest that will do, rounded up to a multiple of the monitoring dates. */
export function chooseSteps(
  model: Model,
  contract: Contract,
  asked: { scheme: Scheme; steps?: number },
  { definition, spec }: Section<EstimatorDefinition>,
): number {
  const periods = countPeriods(contract);
  const forScheme = Math.min(Math.round(model.accurateSteps(asked.scheme)), MAX_DEFAULT_STEPS);
  const fewest = stepsAsFineAs(contract, Math.max(stepsToMonitor(model, contract), forScheme));
  const steps = Math.max(
    asked.steps ?? definition.defaultSteps?.(fewest, spec) ?? fewest,
    stepsAsFineAs(contract, model.fewestSteps),
  );
  return Math.ceil(steps / periods) * periods;
}

function stepsToMonitor(model: Model, contract: Contract): number {
  if (contract.monitoring !== 'continuous' || bridgesAreExact(model, contract)) return 1;
  if (!contract.bridged) return AVERAGING_STEPS;
  const { offers } = contract.monitor(new Grid(contract, 1), 'weighted');
  return model.skewsBridges && !model.jumps && skewedBridge.among(offers) ? SKEWED_BRIDGING_STEPS : BRIDGING_STEPS;
}
