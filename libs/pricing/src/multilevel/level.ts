import { simd, type Random } from '@tailrun/kernels';
import { countPeriods } from '../problem/grid';
import type { Proposal } from '../sampling/measure';
import { Moments } from '../sampling/moments';
import { independentNormals, type NoiseSource } from '../sampling/noise';
import { Sampler, type Grids } from '../sampling/sampler';
import { Tally } from '../sampling/tally';
import { sumOver } from '../vectors';

/** Makes a level with no samples yet. */
export type LevelFactory = (grids: Grids) => Level;

/** A variance that rests on fewer samples than this, in effect, may be far too small. */
const RESOLVING_SAMPLES = 10;

/** One term of the telescoping sum, with the samples drawn of it so far. */
export class Level {
  /** Of the fine payoffs alone. */
  readonly tally = new Tally();
  /** Of the term: the fine payoff less the coarse. */
  readonly values = new Moments();
  private readonly squares = new Moments();
  /** The path-steps that its samples took. */
  work = 0;
  private cubes = 0;
  private paying = 0;
  private largestPayoff = 0;
  private readonly sampler: Sampler;
  private readonly noise: NoiseSource;

  constructor(
    readonly grids: Grids,
    random: Random,
    proposal?: Proposal,
  ) {
    this.sampler = new Sampler({ ...grids, proposal, shortcuts: true }, random);
    this.noise = independentNormals(random);
  }

  get samples(): number {
    return this.values.count;
  }

  /** Of a sample, in path-steps. */
  get cost(): number {
    return this.work / this.samples;
  }

  /** This level's term of the chance to pay. */
  get probability(): number {
    return this.paying / this.samples;
  }

  /** Null where the samples are as good as constant, so that it would be rounding error. */
  get kurtosis(): number | null {
    const { count, mean, variance } = this.values;
    const { squares } = this;
    const meanSquared = mean * mean;
    if (!(variance > 1e-5 * meanSquared && variance * variance > 0)) return null;
    const unbias = count / (count - 1);
    const fourth = squares.variance / unbias + squares.mean * squares.mean;
    const central = fourth - (4 * mean * this.cubes) / count + meanSquared * (6 * squares.mean - 3 * meanSquared);
    return (central * unbias * unbias) / (variance * variance);
  }

  /** Whether enough paths have paid to show what a payoff is like. */
  get seesPayoff(): boolean {
    return this.tally.payoffs.effectiveCount >= RESOLVING_SAMPLES;
  }

  /** Whether the variance rests on enough values. */
  get seesVariance(): boolean {
    return this.squares.effectiveCount >= RESOLVING_SAMPLES;
  }

  /**
   * Whether the samples can be believed to within `error`. A variance that rests on few values may be too small, so it
   * must leave room. Failing that, one more whole payoff among the samples must hardly move the mean.
   */
  isResolved(error: number): boolean {
    const { effectiveCount, stdError } = this.values;
    const looksSettled = this.seesVariance || (effectiveCount >= RESOLVING_SAMPLES && stdError <= error / 5);
    if (looksSettled && !this.mayHideFlips) return true;
    return (looksSettled || this.seesPayoff) && this.largestPayoff / this.samples <= error / 2;
  }

  /** Two paths may fall on either side of a level on a date. That is rare, and the many small differences hide it. */
  private get mayHideFlips(): boolean {
    const { fine, coarse } = this.grids;
    return coarse !== undefined && countPeriods(fine.contract) > 1;
  }

  /** Draws until it has so many samples in all. */
  sampleTo(samples: number): void {
    const { work } = this.grids.fine;
    const before = work.pathSteps;
    this.sampler.drawWeighted(Math.ceil(samples) - this.samples, this.noise, () => this.record());
    this.work += work.pathSteps - before;
  }

  private record(): void {
    const { count, payoff, paying, scratch } = this.sampler.fine;
    const [square] = scratch;
    this.tally.add(this.sampler.fine);
    this.largestPayoff = Math.max(this.largestPayoff, simd.largest(count, payoff));
    this.sampler.subtractCoarse();
    simd.multiply(count, square, payoff, payoff);
    this.values.addColumn(count, payoff);
    this.squares.addColumn(count, square);
    this.cubes += simd.dot(count, square, payoff);
    this.paying += simd.sum(count, paying);
  }
}

export function sampleTo(levels: readonly Level[], samples: readonly number[]): void {
  for (const [index, level] of levels.entries()) level.sampleTo(samples[index]);
}

export function workOf(levels: readonly Level[]): number {
  return sumOver(levels, ({ work }) => work);
}

export interface Total {
  estimate: number;
  stdError: number;
}

/** The price that the levels add up to. */
export function totalOf(levels: readonly Level[]): Total {
  return {
    estimate: sumOver(levels, ({ values }) => values.mean),
    stdError: Math.sqrt(sumOver(levels, ({ values }) => values.variance / values.count)),
  };
}

/** Σ √(variance × cost). Its square is the least work that would give the sum a variance of 1. */
export function difficultyOf(levels: readonly Level[]): number {
  return sumOver(levels, ({ values, cost }) => Math.sqrt(values.variance * cost));
}
