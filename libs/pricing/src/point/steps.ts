import type { EstimatorDefinition } from '../estimators/definition';
import type { Market, Scheme } from '../problem/market';
import { bridgesAreExact } from '../problem/problem';
import type { Terms } from '../problem/terms';
import type { Section } from './sections';

/** For continuous monitoring that no bridge makes exact. */
const CONTINUOUS_STEPS = 128;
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
  const forMonitoring = terms.monitoring === 'continuous' && !bridgesAreExact(market, terms) ? CONTINUOUS_STEPS : 1;
  const forScheme = Math.min(Math.round(market.accurateSteps(asked.scheme)), MAX_DEFAULT_STEPS);
  const fewest = Math.max(forMonitoring, forScheme);
  const steps = Math.max(asked.steps ?? definition.defaultSteps?.(fewest, spec) ?? fewest, market.fewestSteps ?? 1);
  return Math.ceil(steps / dates) * dates;
}
