// Adaptive multilevel splitting (Gozzo 2025), with ties counted as Bréhier et al. (2016) count them.
// A path's level is its highest score. Each iteration discards the lowest paths and regrows them from survivors.
import { z } from 'zod';
import { issueAt } from '../../errors';
import * as field from '../../fields';
import { defineEstimator } from '../definition';
import { checkMemory } from '../populations';
import { RECORD_FIELDS } from './records';
import { splittingRisk } from './risk';
import { SCORE_KINDS } from '../../importance/score';
import { split, type SplittingOptions } from './splitting';

const DEFAULT_DISCARD = 0.7;
/** A clone can start only at the end of a step, so on a coarse grid it starts far above the level. */
const FINE_STEPS = 128;

// For the estimate of memory. A run that needs more than the limit still fails with a clear error.
const NUMBERS_PER_PATH = 8;
const RECORDS_PER_PATH = 32;

const schema = z.strictObject({
  type: z.literal('ams'),
  samples: field.samples(10_000),
  discard: field.share
    .optional()
    .describe(`The share of paths that an iteration discards. The default is ${DEFAULT_DISCARD}`),
  discardCount: z.int().min(1).optional().describe('The same as a number of paths'),
  score: z.enum(SCORE_KINDS).default('analytic'),
});
type Ams = z.output<typeof schema>;

export const ams = defineEstimator({
  schema,
  complete: (spec) => (spec.discardCount === undefined ? { ...spec, discard: spec.discard ?? DEFAULT_DISCARD } : spec),
  splitsLegs: true,
  defaultSteps: (fewest) => Math.max(fewest, FINE_STEPS),

  check({ samples, discard, discardCount }, { initialState }) {
    if (discard !== undefined && discardCount !== undefined) {
      return issueAt('discardCount', 'cannot be given together with discard. Choose one');
    }
    if (discardCount !== undefined && discardCount >= samples) {
      return issueAt('discardCount', `must be below samples (${samples}), not ${discardCount}`);
    }
    return checkMemory(samples, NUMBERS_PER_PATH + RECORDS_PER_PATH * (RECORD_FIELDS + initialState.length));
  },

  // A one-in-a-million event regrows each path several times, and a kernel call costs as much as twenty paths.
  roughCost: (spec, { steps }) => 8 * spec.samples * steps * (1 + 20 / countToDiscard(spec)),

  run: (problem, spec, random) => split(problem.with({ crossings: 'sampled' }), optionsOf(spec), random).outcome(),
  risk: (loss, spec, random) => splittingRisk(loss, optionsOf(spec), random),
});

function optionsOf(spec: Ams): SplittingOptions {
  return { ...spec, discardCount: countToDiscard(spec) };
}

function countToDiscard({ samples, discard = DEFAULT_DISCARD, discardCount }: Ams): number {
  return discardCount ?? Math.min(Math.max(Math.round(discard * samples), 1), samples - 1);
}
