// A warning about a run's interval says what is wrong. What would help depends on the estimator, and is added here.
import { shareMeasure } from '../capabilities/tilting';
import { hasInfiniteVariance } from '../importance/share-measure';
import type { Problem } from '../problem/problem';
import type { Warning } from '../warning';
import type { EstimatorDefinition } from './definition';
import { DEFAULT_ESTIMATOR } from './registry';

/** The warnings that more work would in the end remove. */
const SHORT_OF_PATHS = ['no-hits', 'few-hits', 'heavy-weights', 'collapsed-ancestry'];

const infiniteVariance: Warning = {
  code: 'infinite-variance',
  message:
    "The spot's variance is infinite at this maturity. If the payoff grows with the spot, then most runs are too low, " +
    'and no error bar holds, within a run or across runs, however many paths there are. ' +
    'Use auto or cross-entropy, which price it under a measure in which it is bounded.',
};

export function advised(
  warnings: readonly Warning[],
  estimator: EstimatorDefinition,
  spec: { type: string; samples?: number },
  problem: Problem,
): Warning[] {
  const isUnbounded = hasInfiniteVariance(problem) && !(estimator.boundsPayoff && problem.find(shareMeasure));
  const moreWork = spec.samples === undefined ? 'a higher maxPathSteps' : 'more samples';
  const other = spec.type === DEFAULT_ESTIMATOR ? [] : [`the ${DEFAULT_ESTIMATOR} estimator`];

  const withRemedies = ({ code, message }: Warning): Warning => {
    if (!SHORT_OF_PATHS.includes(code)) return { code, message };
    return { code, message: `${message} Try ${(isUnbounded ? other : [moreWork, ...other]).join(', or ')}.` };
  };
  return [...(isUnbounded ? [infiniteVariance] : []), ...warnings.map(withRemedies)];
}
