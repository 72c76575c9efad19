// Adaptive multilevel splitting (Gozzo 2025), with ties counted as Bréhier et al. (2016) count them.
// A path's level is its highest score. Each iteration discards the lowest paths and regrows them from survivors.
import { indices, type Random } from '@tailrun/kernels';
import { z } from 'zod';
import { issueAt } from '../../errors';
import * as field from '../../fields';
import type { Outcome } from '../../sampling/outcome';
import { Tally, noHits } from '../../sampling/tally';
import { defineEstimator } from '../definition';
import { checkMemory, collapsedAncestry, thinned } from '../populations';
import { Ancestry } from './ancestry';
import { Population, TARGET } from './population';
import { RECORD_FIELDS } from './records';
import { SCORE_KINDS, scoreOf } from './score';

const DEFAULT_DISCARD = 0.7;
/** A clone can start only at the end of a step, so on a coarse grid it starts far above the level. */
const FINE_STEPS = 128;
/** A run stops at this weight, since the levels of an impossible event can creep up for very long. */
const LEAST_WEIGHT = 1e-100;
/** With fewer effective ancestors, the largest families are too often missing from a run for its error to hold. */
const FEW_ANCESTORS = 50;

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

  run(weighted, spec, random) {
    const problem = weighted.with({ crossings: 'sampled' });
    const population = new Population(problem, scoreOf(problem, spec.score), spec.samples, random);
    const splitting = new Splitting(population, random);
    do population.finishPaths();
    while (splitting.iterate(countToDiscard(spec)));
    return splitting.outcome();
  },
});

function countToDiscard({ samples, discard = DEFAULT_DISCARD, discardCount }: Ams): number {
  return discardCount ?? Math.min(Math.max(Math.round(discard * samples), 1), samples - 1);
}

class Splitting {
  /** The estimated chance that a path goes above the last level. */
  private weight = 1;
  private iterations = 0;
  private readonly levels: number[] = [];
  private readonly ancestry: Ancestry;
  private readonly discarded: Int32Array;
  /** By position among the survivors: the last iteration in which it was drawn as a parent. */
  private readonly drawnIn: Int32Array;

  constructor(
    private readonly population: Population,
    private readonly random: Random,
  ) {
    this.ancestry = new Ancestry(population.count);
    this.discarded = indices(population.count);
    this.drawnIn = indices(population.count);
  }

  /** Replaces every path at or below the k-th lowest level. Returns false, and changes no path, if the run is over. */
  iterate(k: number): boolean {
    const { ranking, count } = this.population;
    let discards = 0;
    let level = -Infinity;
    while (ranking.size > 0 && (discards < k || ranking.lowestLevel === level)) {
      level = ranking.lowestLevel;
      if (level === TARGET) return false;
      this.discarded[discards++] = ranking.removeLowest();
    }
    const survivors = ranking.size;
    if (survivors === 0 || this.weight < LEAST_WEIGHT) return false;

    this.iterations++;
    this.weight *= survivors / count;
    if (level > -Infinity) this.levels.push(level);
    this.ancestry.noteIteration(survivors);
    this.cloneSurvivors(discards, level);
    return true;
  }

  /** Every survivor is as likely a parent, but they share the clones evenly, which keeps more families alive. */
  private cloneSurvivors(clones: number, level: number): void {
    const { population, drawnIn, iterations } = this;
    const survivors = population.ranking.size;
    const evenShare = clones - (clones % survivors);
    for (let i = 0; i < clones; i++) {
      let position = i % survivors;
      if (i >= evenShare) {
        // Floyd's draw without replacement.
        const newest = survivors - (clones - i);
        position = this.random.below(newest + 1);
        if (drawnIn[position] === iterations) position = newest;
        drawnIn[position] = iterations;
      }
      const parent = population.ranking.pathAt(position);
      population.branch(this.discarded[i], parent, level);
      this.ancestry.inherit(this.discarded[i], parent);
    }
  }

  outcome(): Outcome {
    const { population, weight, iterations } = this;
    const tally = new Tally();
    tally.add(population);
    const { stdError, degreesOfFreedom, ancestors, effectiveAncestors } = this.ancestry.errorOf(population.payoff);
    const diagnostics = { iterations, ancestors, effectiveAncestors, levels: thinned(this.levels) };
    if (iterations === 0) return tally.outcome(diagnostics);

    const paid = tally.hits > 0;
    const doubts = effectiveAncestors < FEW_ANCESTORS ? [collapsedAncestry] : [];
    return {
      estimate: weight * tally.payoffs.mean,
      stdError: paid ? weight * stdError : null,
      degreesOfFreedom,
      probability: weight * tally.probability,
      diagnostics: { hits: tally.hits, ...diagnostics },
      warnings: paid ? doubts : [noHits],
    };
  }
}
