import { column, exp, simd, type Column, type Random } from '@tailrun/kernels';
import type { Noise, Problem } from '../problem/problem';
import { Moments } from '../sampling/moments';
import { independentNormals } from '../sampling/noise';
import { fitSchedule, parameterCount, type Fit } from './fit';
import { TiltedPaths, layoutOf, type Component, type Schedule } from './measures/piecewise-tilt';

const PATHS_PER_PARAMETER = 100;
const LEAST_PATHS = 800;
const MOST_PATHS = 4000;

/** Rounds of tuning paths, which are never part of the estimate. The fits are to the round last drawn. */
export class Pilot {
  readonly paths: TiltedPaths;
  readonly size: number;
  private readonly source: Noise;
  private readonly values: Column;
  private readonly logWeights: Column;

  constructor(problem: Problem, random: Random) {
    this.paths = new TiltedPaths(problem, layoutOf(problem), MOST_PATHS);
    this.size = Math.min(Math.max(PATHS_PER_PARAMETER * parameterCount(this.paths), LEAST_PATHS), MOST_PATHS);
    this.source = independentNormals(random);
    this.values = column(this.size);
    this.logWeights = column(this.size);
  }

  /** Returns the share of the paths that pay. */
  draw(schedule: Schedule, count = this.size): number {
    this.paths.simulate(count, schedule, this.source);
    return simd.countNonZero(count, this.paths.block.payoff) / count;
  }

  /** Fits to the share of the paths that are closest to paying. Returns their largest shortfall too. */
  fitClosest(schedule: Schedule, share: number): { fit: Fit; level: number } {
    const { paths, values, logWeights, size } = this;
    paths.problem.shortfall(paths.block, values);
    const level = Float64Array.from(values).sort()[Math.floor(share * size)];
    simd.exceeds(size, values, values, level);
    simd.affine(size, values, values, -1, 1);
    paths.logWeights([{ schedule, share: 1 }], logWeights);
    // Until paths pass the first passage nothing says how to go on after it, and those that do must not fall behind.
    return { fit: fitSchedule(paths, values, logWeights, true), level };
  }

  /** Fits to the paying paths, each by its part in the price. `terms` are the paths' terms of the estimate. */
  fitPaying(mixture: readonly Component[]): { fit: Fit; terms: Moments } {
    const { paths, values, logWeights, size } = this;
    simd.absolute(size, values, paths.block.payoff);
    const terms = this.weightedTerms(mixture, values);
    return { fit: fitSchedule(paths, values, logWeights), terms };
  }

  /** Draws a round, and returns the variance of its terms of the estimate. */
  termVariance(schedule: Schedule): number {
    this.draw(schedule);
    return this.weightedTerms([{ schedule, share: 1 }], this.paths.block.payoff).variance;
  }

  private weightedTerms(mixture: readonly Component[], payoffs: Column): Moments {
    const { paths, logWeights, size } = this;
    const [term] = paths.block.scratch;
    paths.logWeights(mixture, logWeights);
    simd.exponentials(size, term, logWeights);
    simd.multiply(size, term, term, payoffs);
    const terms = new Moments();
    terms.addColumn(size, term);
    return terms;
  }

  /** The geometric mean of the paying paths' terms: a rough price that no one path can sway. */
  typicalTerm(schedule: Schedule): number {
    const { paths, values, logWeights } = this;
    const { count, payoff, scratch } = paths.block;
    const [pays] = scratch;
    paths.logWeights([{ schedule, share: 1 }], logWeights);
    simd.absolute(count, values, payoff);
    simd.exceeds(count, pays, values, 0);
    simd.logarithms(count, values, values);
    simd.addScaled(count, values, logWeights, 1);
    return exp(simd.dot(count, values, pays) / simd.sum(count, pays));
  }
}
