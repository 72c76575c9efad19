import type { EstimatorDefinition } from '../estimators/definition';
import type { Market, Scheme } from '../problem/market';
import { bridgesAreExact } from '../problem/problem';
import type { Terms } from '../problem/terms';
import type { Section } from './sections';

/** For a continuous average, whose error falls with the square of the step. */
const AVERAGING_STEPS = 128;
/** For a bridge that jumps or a moving variance make inexact. Its error falls only with the step. */
const BRIDGING_STEPS = 512;
/** A default never asks for more, since a run would take too long. A bias that is left gets a warning. */
const MAX_DEFAULT_STEPS = 4096;

/** The steps asked for, or else the fewest that will do, rounded up to a multiple of the monitoring dates. */
export function chooseSteps(
  market: Market,
  terms: Terms,
  asked: { scheme: Scheme; steps?: number },
  { definition, spec }: Section<EstimatorDefinition>,
): number {
  const dates = terms.monitoring === 'continuous' ? 1 : terms.monitoring;
  const forScheme = Math.min(Math.round(market.accurateSteps(asked.scheme)), MAX_DEFAULT_STEPS);
  const fewest = Math.max(stepsToMonitor(market, terms), forScheme);
  const steps = Math.max(asked.steps ?? definition.defaultSteps?.(fewest, spec) ?? fewest, market.fewestSteps ?? 1);
  return Math.ceil(steps / dates) * dates;
}

function stepsToMonitor(market: Market, terms: Terms): number {
  if (terms.monitoring !== 'continuous' || bridgesAreExact(market, terms)) return 1;
  return terms.bridged ? BRIDGING_STEPS : AVERAGING_STEPS;
}
