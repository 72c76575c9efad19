// The default estimator. It picks and tunes a method by pilots, prices with fresh paths, and measures its own bias.
import { z } from 'zod';
import * as field from '../../fields';
import { withStepsForTwoPhases } from '../../importance/measures/piecewise-layout';
import type { RiskOutcome } from '../../risk/loss';
import { LEAST_RANDOMISED_SAMPLES } from '../../sampling/randomised';
import type { Warning } from '../../warning';
import { ROUGH_TUNING_PATHS } from '../cross-entropy';
import { defineEstimator } from '../definition';
import { chooseMethod } from './method';
import { priceWithBias, type Bias } from './bias';
import { autoRisk } from './risk';

const TOLERATED_BIAS = 0.005;

const largeBias: Warning = {
  code: 'discretisation-bias',
  message: 'Stepping through time seems to move the price by more than 0.5%. Raise simulation.steps.',
};

const unknownBias: Warning = {
  code: 'discretisation-bias',
  message: 'There are too few steps to measure how far stepping through time moves the price. Raise simulation.steps.',
};

export const auto = defineEstimator({
  schema: z.strictObject({
    type: z.literal('auto'),
    samples: field.samples(32_768, LEAST_RANDOMISED_SAMPLES).describe('The usual number of paths in a run'),
  }),
  boundsPayoff: true,
  splitsLegs: true,
  greeks: true,
  refine: withStepsForTwoPhases,
  roughCost: ({ samples }, problem) => (samples + ROUGH_TUNING_PATHS) * (problem.steps + 4),
  risk: (loss, spec, random): RiskOutcome =>
    autoRisk(loss, spec.samples, random, (problem) => auto.run(problem, spec, random)),

  run(problem, { samples }, random) {
    const method = chooseMethod(problem, random);
    const { outcome, bias } = priceWithBias(problem, method, samples);
    const measurable = !problem.exact && outcome.stdError !== null;
    return {
      ...outcome,
      discretisationBias: bias?.value,
      diagnostics: { method: method.name, reason: method.reason, ...method.diagnostics, ...outcome.diagnostics },
      warnings: [...outcome.warnings, ...(measurable ? biasWarnings(bias, outcome.estimate) : [])],
    };
  },
});

/** One run warns only of a bias that stands clear of its noise. A point's summary judges the mean over its runs. */
function biasWarnings(bias: Bias | undefined, estimate: number): Warning[] {
  if (!bias) return [unknownBias];
  return Math.abs(bias.value) - 4 * bias.stdError > TOLERATED_BIAS * Math.abs(estimate) ? [largeBias] : [];
}
