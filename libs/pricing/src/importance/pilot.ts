// Rounds of tuning paths, which are never part of an estimate. A round keeps each path's sufficient statistics, so it
// can be weighed against any member of the family.
import { columns, exp, simd, type Column, type Random } from '@tailrun/kernels';
import type { Problem } from '../problem/problem';
import { LikelihoodRatio, densitiesOf, type Component, type Family, type Measure } from '../sampling/measure';
import { Moments } from '../sampling/moments';
import { independentNormals, replayedNormals } from '../sampling/noise';
import { Sampler, type Sampling } from '../sampling/sampler';
import { dot, type Vector } from '../vectors';

const MAX_TEMPERINGS = 30;

/** The statistics' weighted means over a round. */
export interface Means {
  statistics: Vector;
  /** How many equally weighted paths they are worth. */
  effectivePaths: number;
  /** Whether the weights were flattened, which leaves a fit short of its goal. */
  tempered: boolean;
}

/** A measure that the cross-entropy method can tune. */
export interface Fittable extends Measure {
  /** The parameters of the model itself. */
  readonly untilted: Vector;
  /** How many of them a fit is free to choose, if not all. */
  readonly freedom?: number;
  /** The parameters under which paths with these means are most likely. `searching` says that they do not pay yet. */
  fit(means: Means, searching: boolean): Vector;
}

export class Pilot<Kind extends Fittable = Fittable> {
  readonly problem: Problem;
  readonly measure: Kind;
  readonly ratio: LikelihoodRatio;

  // Of the round last drawn.
  count = 0;
  /** The size of each path's payoff, or of its difference between the grids. */
  readonly sizes: Column;
  readonly statistics: Column[];
  /** Against the mixture that drew it, or the one last given to `reweigh`. */
  readonly logWeights: Column;

  private readonly sampler: Sampler<Kind>;
  private readonly shortfalls: Column;
  private readonly marks: Column;
  private readonly scratch: Column;
  private readonly roots: Column;

  constructor(
    sampling: Omit<Sampling, 'proposal'>,
    family: Family<Kind>,
    /** The paths of a full round. */
    readonly size: number,
    private readonly random: Random,
  ) {
    this.sampler = new Sampler({ ...sampling, proposal: { family, mixture: [] } }, random);
    this.problem = this.sampler.problem;
    this.measure = this.sampler.measure as Kind;
    this.statistics = columns(this.measure.statistics.length, size);
    [this.sizes, this.logWeights, this.shortfalls, this.marks, this.scratch, this.roots] = columns(6, size);
    this.ratio = new LikelihoodRatio(this.statistics, size);
  }

  /** Draws a round, and returns the share of its paths that pay. `closest` needs it to be `ranked`. */
  draw(
    mixture: readonly Component[],
    { count = this.size, ranked = false, noise = independentNormals(this.random) } = {},
  ): number {
    const { sampler, measure } = this;
    this.count = count;
    sampler.draw(count, noise, mixture, (inBlock, first) => {
      if (ranked) this.problem.shortfall(sampler.fine, this.shortfalls.subarray(first));
      simd.absolute(inBlock, this.sizes.subarray(first), sampler.subtractCoarse().payoff);
      measure.statistics.forEach((values, j) => simd.copy(inBlock, this.statistics[j].subarray(first), values));
    });
    this.reweigh(mixture);
    return simd.countNonZero(count, this.sizes) / count;
  }

  /** Makes a round of given paths of the model. It needs a measure that leaves the normals alone when it is untilted. */
  replay(paths: readonly ArrayLike<number>[]): void {
    this.draw(only(this.measure.untilted), { count: paths.length, noise: replayedNormals(paths, this.problem.steps) });
  }

  reweigh(mixture: readonly Component[]): void {
    this.ratio.writeLog(this.count, this.logWeights, densitiesOf(this.measure, mixture));
  }

  /** Takes the paths that some rival is likelier to draw than `own` as far from paying. Returns the share that still pay. */
  cede(own: Vector, rivals: readonly Vector[]): number {
    const { count, sizes, shortfalls, marks: ceded, scratch } = this;
    const mixture = [own, ...rivals].map((parameters) => ({ parameters, share: 1 }));
    this.ratio.writeLog(count, scratch, densitiesOf(this.measure, mixture));
    // The largest part is 1.
    simd.affine(count, ceded, this.ratio.parts[0], -1, 1 - 1e-9);
    simd.fill(count, scratch, 0);
    simd.where(count, sizes, ceded, scratch, sizes);
    simd.fill(count, scratch, Infinity);
    simd.where(count, shortfalls, ceded, scratch, shortfalls);
    return simd.countNonZero(count, sizes) / count;
  }

  /** The means over the share of the paths that are closest to paying, and their largest shortfall. */
  closest(share: number): { means: Means; level: number } {
    const { count, shortfalls, marks: elite } = this;
    const level = shortfalls.slice(0, count).sort()[Math.floor(share * count)];
    simd.exceeds(count, elite, shortfalls, level);
    simd.affine(count, elite, elite, -1, 1);
    return { means: this.means(elite), level };
  }

  /**
   * Each path counts `sizes` × its weight, and at least one size is positive. Where a few paths would decide the means,
   * the weights are flattened, by the power ¾ at a time, until there are enough for the parameters to be fitted.
   */
  means(sizes = this.sizes): Means {
    const { count, scratch: weights, roots } = this;
    const needed = Math.min(
      simd.countNonZero(count, sizes) / 3,
      10 + 2 * (this.measure.freedom ?? this.measure.untilted.length),
    );
    simd.relativeTerms(count, weights, sizes, this.logWeights);
    for (let temperings = 0; ; temperings++) {
      simd.affine(count, weights, weights, 1 / simd.sum(count, weights), 0);
      const effectivePaths = 1 / simd.dot(count, weights, weights);
      if (effectivePaths >= needed || temperings === MAX_TEMPERINGS) {
        const statistics = this.statistics.map((values) => simd.dot(count, weights, values));
        return { statistics, effectivePaths, tempered: temperings > 0 };
      }
      simd.squareRoots(count, roots, weights);
      simd.multiply(count, weights, weights, roots);
      simd.squareRoots(count, weights, weights);
    }
  }

  /** ‖a − b‖² in standard deviations, where `means` are those of a's paths: twice the mean of log(dQa/dQb). */
  separation(a: Vector, b: Vector, { statistics }: Means): number {
    const [own, other] = [a, b].map((parameters) => this.measure.logDensity(parameters));
    return 2 * (own.constant - other.constant + dot(own.slopes, statistics) - dot(other.slopes, statistics));
  }

  /** The paths' terms of the estimate: size × weight. */
  terms(): Moments {
    const { count, scratch } = this;
    simd.exponentials(count, scratch, this.logWeights);
    simd.multiply(count, scratch, scratch, this.sizes);
    const terms = new Moments();
    terms.addColumn(count, scratch);
    return terms;
  }

  /** The geometric mean of the paying paths' terms: a rough price that no one path can sway. */
  typicalTerm(): number {
    const { count, sizes, scratch, marks: pays } = this;
    simd.exceeds(count, pays, sizes, 0);
    simd.logarithms(count, scratch, sizes);
    simd.addScaled(count, scratch, this.logWeights, 1);
    return exp(simd.dot(count, scratch, pays) / simd.sum(count, pays));
  }
}

/** A mixture of one. */
export function only(parameters: Vector): Component[] {
  return [{ parameters, share: 1 }];
}
