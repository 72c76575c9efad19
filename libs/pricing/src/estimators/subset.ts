// Subset simulation (Au and Beck 2001), as Kontosakos, Mendonca, Pantelous and Zuev (2020) apply it to options.
// The chance to pay is a product of conditional chances, each large enough to estimate from one population.
import { z } from 'zod';
import { issueAt } from '../errors';
import * as field from '../fields';
import { subsetRisk } from '../risk/subset';
import type { Outcome } from '../sampling/outcome';
import { ascendLevels, FEW_ANCESTORS, type Ascent } from '../sampling/subset/levels';
import { noHits } from '../sampling/tally';
import { defineEstimator } from './definition';
import { checkMemory, collapsedAncestry, thinned } from './populations';

export const DEFAULT_LEVEL_PROBABILITY = 0.1;
/** The numbers that a level keeps of each path, and of each seed besides its normals. */
const NUMBERS_PER_PATH = 3;
const NUMBERS_PER_SEED = 24;

const schema = z.strictObject({
  type: z.literal('subset'),
  samples: field.samples(10_000, 10).describe('Paths per level'),
  levelProbability: z
    .number()
    .min(0.001)
    .max(0.9)
    .meta(field.PERCENT)
    .default(DEFAULT_LEVEL_PROBABILITY)
    .describe('The share kept at each level'),
});

export const subset = defineEstimator({
  schema,
  splitsLegs: true,
  roughCost: ({ samples }, problem) => 6 * samples * problem.steps,

  check({ samples, levelProbability }, { steps, drivers }) {
    if (samples * levelProbability < 1) {
      return issueAt('samples', `must be at least ${Math.ceil(1 / levelProbability)}, so that each level keeps a path`);
    }
    return checkMemory(samples, 2 * (NUMBERS_PER_PATH + levelProbability * (steps * drivers + NUMBERS_PER_SEED)));
  },

  run: (problem, spec, random) => subsetOutcome(ascendLevels(problem, spec, random)),
  risk: subsetRisk,
});

export function subsetOutcome({ population, chance, levels }: Ascent): Outcome {
  const payments = population.paymentsByAncestor();
  const scale = (chance * payments.count) / population.size;
  const ancestors = payments.effectiveCount;
  const collapsed = levels.length > 1 && ancestors < FEW_ANCESTORS;
  return {
    estimate: scale * payments.mean,
    stdError: population.hits > 0 ? scale * payments.stdError : null,
    degreesOfFreedom: ancestors,
    probability: (chance * population.paying) / population.size,
    diagnostics: { levels: thinned(levels), ancestors },
    warnings: population.hits === 0 ? [noHits] : collapsed ? [collapsedAncestry] : [],
  };
}
