import { indices, type Random } from '@tailrun/kernels';
import type { Problem } from '../../problem/problem';
import type { Outcome } from '../../sampling/outcome';
import { Tally, noHits } from '../../sampling/tally';
import { collapsedAncestry, thinned } from '../populations';
import { Ancestry } from './ancestry';
import { Population, TARGET } from './population';
import { scoreOf, type ScoreKind } from '../../importance/score';

/** A run stops at this weight, since the levels of an impossible event can creep up for very long. */
const LEAST_WEIGHT = 1e-100;
/** With fewer effective ancestors, the largest families are too often missing from a run for its error to hold. */
const FEW_ANCESTORS = 50;

export interface SplittingOptions {
  samples: number;
  discardCount: number;
  score: ScoreKind;
}

/** Iterates until enough paths reach the target. The problem's crossings are sampled. */
export function split(problem: Problem, { samples, discardCount, score }: SplittingOptions, random: Random): Splitting {
  const splitting = new Splitting(new Population(problem, scoreOf(problem, score), samples, random), random);
  do splitting.population.finishPaths();
  while (splitting.iterate(discardCount));
  return splitting;
}

class Splitting {
  /** The estimated chance that a path goes above the last level. */
  weight = 1;
  iterations = 0;
  private readonly levels: number[] = [];
  readonly ancestry: Ancestry;
  private readonly discarded: Int32Array;
  /** By position among the survivors: the last iteration in which it was drawn as a parent. */
  private readonly drawnIn: Int32Array;

  constructor(
    readonly population: Population,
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
