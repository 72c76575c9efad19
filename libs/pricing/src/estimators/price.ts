// Runs an estimator on a problem in the form that it asks for: leg by leg, and with a bounded payoff.
import { withArena, type Random } from '@tailrun/kernels';
import type { PricedPart } from '../greeks/greeks';
import { withBoundedPayoff } from '../importance/share-measure';
import type { Problem } from '../problem/problem';
import type { Outcome } from '../sampling/outcome';
import type { EstimatorDefinition } from './definition';
import { sumOverLegs } from './legs';

export interface Priced {
  /** Of a long position, unless the estimator `takesShort`. */
  outcome: Outcome;
  /** Empty unless the estimator gives the Greeks. */
  parts: PricedPart[];
}

export function price(
  whole: Problem,
  estimator: EstimatorDefinition,
  spec: Record<string, unknown>,
  random: Random,
): Priced {
  const parts: PricedPart[] = [];

  function runOn(partOf: (problem: Problem) => Problem): Outcome {
    const of = (problem: Problem): Problem =>
      estimator.boundsPayoff ? withBoundedPayoff(partOf(problem)) : partOf(problem);
    const outcome = estimator.run(of(whole), spec, random);
    if (outcome.frozen) parts.push({ method: outcome.frozen, isCertain: outcome.stdError === 0, of });
    return outcome;
  }

  function legOf(problem: Problem, index: number): Problem {
    const leg = problem.replacing({ contract: problem.contract.legs[index] });
    return estimator.refine?.(leg) ?? leg;
  }

  if (!estimator.splitsLegs || whole.contract.legs.length === 0) return { outcome: runOn((problem) => problem), parts };
  const legs = whole.contract.legs.map((_, index) => withArena(() => runOn((problem) => legOf(problem, index))));
  return { outcome: sumOverLegs(legs), parts };
}
