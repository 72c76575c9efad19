// A frozen pilot, from which the second moment under any other tilt follows by reweighting (the thesis's section 3.1.1).
// The payoff is never evaluated again, so it need not be smooth.
import { column, columns, log, simd, type Column, type Random } from '@tailrun/kernels';
import { inBlocks } from '../problem/block';
import { Paths, type Grids } from '../sampling/sampler';
import { TiltedNormals, UNSCALED_SHARE, withUnscaled } from './measures/polynomial-tilt';
import { DEGREES, writeScaleRatio, writeShiftRatio, type Components, type Tilt } from './tilt';

/** More than in the estimate itself, since the pilot must also show what a narrow tilt is missing. */
const PILOT_UNSCALED_SHARE = 0.3;

/** The log of the second moment, with its derivatives by each driver's shifts and log scale. */
export interface SecondMoment {
  value: number;
  slopes: { shifts: number[]; logScale: number }[];
  /** How many paths it rests on, in effect. */
  effectivePaths: number;
}

export class Pilot {
  /** Of the paths with a value other than 0. No others are kept. */
  count = 0;
  private readonly components: Components;
  /** log(value² × weight) */
  private readonly logTerms: Column;
  private readonly scratch: Column[];

  constructor(
    grids: Grids,
    tilt: Tilt,
    private readonly samples: number,
    random: Random,
  ) {
    this.components = tilt.map(() => columns(DEGREES.length, samples));
    this.logTerms = column(samples);
    this.scratch = columns(3, samples);

    const normals = new TiltedNormals(grids.fine, withUnscaled({ tilt, share: 1 }, PILOT_UNSCALED_SHARE), random);
    const paths = new Paths(grids, normals, random);
    inBlocks(samples, (count) => {
      paths.simulate(count);
      this.keep(count, paths, normals);
    });
  }

  private keep(
    count: number,
    {
      fine: {
        payoff: values,
        scratch: [logTerms],
      },
      coarse,
    }: Paths,
    normals: TiltedNormals,
  ): void {
    if (coarse) simd.addScaled(count, values, coarse.payoff, -1);
    simd.absolute(count, values, values);
    simd.logarithms(count, logTerms, values);
    simd.combine(count, logTerms, logTerms, 2, normals.logWeights(count), 1);

    const sources = [logTerms, ...normals.components.flat()];
    for (const [index, target] of [this.logTerms, ...this.components.flat()].entries()) {
      let kept = this.count;
      for (let path = 0; path < count; path++) if (values[path] !== 0) target[kept++] = sources[index][path];
    }
    this.count += simd.countNonZero(count, values);
  }

  /** For paths drawn from a tilt and its unscaled share, whose wider spread is ignored. Needs a path that was kept. */
  secondMoment(tilt: Tilt): SecondMoment {
    const { count, components } = this;
    const [terms, scaled, scratch] = this.scratch;

    // `scaled` becomes the chance that each path would have come from the scaled part of the mixture.
    writeScaleRatio(count, scaled, components, tilt, scratch);
    simd.affine(count, scaled, scaled, 1, log(1 - UNSCALED_SHARE));
    simd.fill(count, scratch, UNSCALED_SHARE);
    simd.addExponentials(count, scratch, scaled, 1);
    simd.logarithms(count, scratch, scratch);
    simd.addScaled(count, scaled, scratch, -1);
    simd.exponentials(count, scaled, scaled);

    writeShiftRatio(count, terms, components, tilt);
    simd.combine(count, terms, this.logTerms, 1, terms, -1);
    simd.addScaled(count, terms, scratch, -1);
    const largest = simd.largest(count, terms);
    simd.affine(count, terms, terms, 1, -largest);
    simd.exponentials(count, terms, terms);
    const total = simd.sum(count, terms);
    simd.affine(count, terms, terms, 1 / total, 0);
    simd.multiply(count, scaled, scaled, terms);

    return {
      value: largest + log(total / this.samples),
      slopes: this.slopes(tilt),
      effectivePaths: 1 / simd.dot(count, terms, terms),
    };
  }

  /** Each is minus the mean derivative of the log density, with the paths weighted by their terms of the moment. */
  private slopes(tilt: Tilt): SecondMoment['slopes'] {
    const { count } = this;
    const [terms, scaledTerms, offset] = this.scratch;
    return tilt.map(({ shifts, scale }, driver) => {
      const components = this.components[driver];
      const precision = 1 / (scale * scale);
      const slopes = shifts.map((shift, degree) => shift - simd.dot(count, terms, components[degree]));
      simd.affine(count, offset, components[0], 1, -shifts[0]);
      slopes[0] += (1 - precision) * simd.dot(count, scaledTerms, offset);
      simd.multiply(count, offset, offset, offset);
      return {
        shifts: slopes,
        logScale: simd.sum(count, scaledTerms) - precision * simd.dot(count, scaledTerms, offset),
      };
    });
  }
}
