// The second moment of an estimate under any mixture, by reweighting a frozen pilot (the thesis's section 3.1.1):
//
//   M(q) = mean over the pilot of payoff² × dP/dQ₀ × dP/dQ,   where Q₀ drew the pilot.
//
// The payoff is never evaluated again, so it need not be smooth.
import { column, columns, indices, log, simd, type Column } from '@tailrun/kernels';
import { LikelihoodRatio, densitiesOf, type Component, type Measure } from '../sampling/measure';
import { dot, type Vector } from '../vectors';
import type { Evaluation } from './bfgs';
import type { Pilot } from './pilot';

/** For central differences of a log density's coefficients, which are smooth and of order 1. */
const NUDGE = 1e-5;

export class SecondMoment {
  private readonly measure: Measure;
  private readonly drawn: number;
  /** The paths that pay. No others are kept. */
  private readonly count: number;
  private readonly statistics: Column[];
  private readonly squares: Column;
  private readonly pilotLogWeights: Column;
  private readonly ratio: LikelihoodRatio;
  private readonly scratch: Column[];

  /** Some path of the pilot's last round must pay. */
  constructor({ measure, count, sizes, logWeights, statistics }: Pilot) {
    const paying = indices(count + 1);
    this.measure = measure;
    this.drawn = count;
    this.count = simd.findAbove(count, paying, sizes, column(count));
    [this.squares, this.pilotLogWeights, ...this.statistics] = [sizes, logWeights, ...statistics].map((values) => {
      const kept = column(this.count);
      simd.gather(this.count, kept, values, paying);
      return kept;
    });
    simd.multiply(this.count, this.squares, this.squares, this.squares);
    this.ratio = new LikelihoodRatio(this.statistics, this.count);
    this.scratch = columns(3, this.count);
  }

  /** log M under the mixture at a point, its gradient by that point, and how many paths it rests on, in effect. */
  at(point: Vector, mixtureAt: (point: Vector) => Component[]): Evaluation & { effectivePaths: number } {
    const { count, measure } = this;
    const [logWeights, terms] = this.scratch;
    const mixture = mixtureAt(point);
    this.ratio.writeLog(count, logWeights, densitiesOf(measure, mixture));
    simd.addScaled(count, logWeights, this.pilotLogWeights, 1);
    const logLargest = simd.relativeTerms(count, terms, this.squares, logWeights);
    const total = simd.sum(count, terms);
    simd.affine(count, terms, terms, 1 / total, 0);
    const effectivePaths = 1 / simd.dot(count, terms, terms);

    // ∂ log M = −Σ over paths and components of term × the component's part of the density × ∂ its log density.
    const sums = this.sumsByComponent(terms, mixture.length);
    const meanLogDensity = (at: Vector): number =>
      densitiesOf(measure, mixtureAt(at)).reduce(
        (sum, { constant, slopes }, k) => sum + dot([constant, ...slopes], sums[k]),
        0,
      );
    const gradient = point.map(
      (value, i) =>
        (meanLogDensity(point.with(i, value - NUDGE)) - meanLogDensity(point.with(i, value + NUDGE))) / (2 * NUDGE),
    );
    return { value: logLargest + log(total / this.drawn), gradient, effectivePaths };
  }

  /** For each component, Σ term × its part of the density × (1, the statistics). */
  private sumsByComponent(terms: Column, components: number): Vector[] {
    const { count } = this;
    const [perDensity, , own] = this.scratch;
    const sumsOf = (weights: Column): Vector => [
      simd.sum(count, weights),
      ...this.statistics.map((values) => simd.dot(count, weights, values)),
    ];
    if (components === 1) return [sumsOf(terms)];
    const parts = this.ratio.parts.slice(0, components);
    simd.fill(count, perDensity, 0);
    for (const part of parts) simd.addScaled(count, perDensity, part, 1);
    simd.reciprocals(count, perDensity, perDensity, 1);
    simd.multiply(count, perDensity, perDensity, terms);
    return parts.map((part) => {
      simd.multiply(count, own, part, perDensity);
      return sumsOf(own);
    });
  }
}
