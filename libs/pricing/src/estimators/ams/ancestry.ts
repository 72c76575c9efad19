// The error of a splitting run, from how its final payoffs divide among the first paths (Lee and Whiteley 2018).
// Two paths of different ancestors give an unbiased estimate of the squared price, once scaled for the way in which
// families compete for a fixed number of places. The squared estimate less that is the variance.
import { column, expm1, indices, log1p, simd, type Column } from '@tailrun/kernels';

export interface AncestryError {
  /** Of the final population's mean payoff. */
  stdError: number;
  degreesOfFreedom: number;
  /** Those with a descendant in the final population. */
  ancestors: number;
  /** How many equal families would carry the estimate as evenly. */
  effectiveAncestors: number;
}

export class Ancestry {
  private readonly ancestorOf: Int32Array;
  private logCompetition = 0;
  /** The squared relative error that a perfect score would leave. */
  private leastVariance = 0;

  constructor(private readonly count: number) {
    this.ancestorOf = indices(count);
    for (let path = 0; path < count; path++) this.ancestorOf[path] = path;
  }

  inherit(clone: number, parent: number): void {
    this.ancestorOf[clone] = this.ancestorOf[parent];
  }

  /** Notes an iteration in which the survivors shared the free places as evenly as they could. */
  noteIteration(survivors: number): void {
    const { count } = this;
    const withExtraClone = (count % survivors) / survivors;
    const meanPlaces = count / survivors;
    const covariance = (withExtraClone * (1 - withExtraClone)) / Math.max(survivors - 1, 1);
    this.logCompetition -= log1p(-covariance / (meanPlaces * meanPlaces));
    this.leastVariance += (meanPlaces - 1) / count;
  }

  errorOf(payoffs: Column): AncestryError {
    const { count, ancestorOf } = this;
    const families = column(count);
    for (let path = 0; path < count; path++) families[ancestorOf[path]] = 1;
    const ancestors = simd.sum(count, families);

    families.fill(0);
    for (let path = 0; path < count; path++) families[ancestorOf[path]] += payoffs[path] / count;
    const mean = simd.sum(count, families);
    const squares = simd.dot(count, families, families);
    const size = families.reduce((sum, family) => sum + Math.abs(family), 0);

    simd.affine(count, families, families, 1, -mean / count);
    simd.multiply(count, families, families, families);
    const spread = simd.sum(count, families);
    const competition = expm1(this.logCompetition);
    const unbiased = ((1 + competition) * spread * count) / (count - 1) - competition * mean * mean;
    const variance = Math.max(unbiased, this.leastVariance * mean * mean);

    // Satterthwaite's: a few large families make the variance itself uncertain.
    const freedom = (2 * variance * variance) / simd.squaredDeviations(count, families, spread / count);
    return {
      stdError: Math.sqrt(variance),
      degreesOfFreedom: freedom < count ? freedom : count - 1,
      ancestors,
      effectiveAncestors: squares > 0 ? (size * size) / squares : 0,
    };
  }
}
