// Changes of measure. Each is an exponential family, so one likelihood ratio serves them all:
//
//   log dQ/dP = constant + Σ slopeⱼ × Sⱼ,   for a path with the sufficient statistics S.
//
// A mixture's weight, dP ÷ Σ shareₖ dQₖ, follows from the same statistics, whichever component drew the path.
import { column, log, simd, type Column } from '@tailrun/kernels';
import type { Crossings } from '../problem/contract';
import type { Transition } from '../problem/model';
import type { Problem } from '../problem/problem';
import { sumOver, type Vector } from '../vectors';

export interface LogDensity {
  constant: number;
  slopes: Vector;
}

/** A family of measures on one grid, with the columns that it needs for a block of paths. */
export interface Measure {
  /** Each path's own, which the sampler writes. */
  readonly parameters: readonly Column[];
  /** What it writes there for a component, if that is not the component's parameters themselves. */
  settings?(parameters: Vector): Vector;
  /** These and `state`, which is whatever else a path remembers, are 0 at time 0. */
  readonly statistics: readonly Column[];
  readonly state: readonly Column[];
  /** Moves the model under each path's measure, given standard normals. A shift of them stays in the block. */
  step: Transition;
  logDensity(parameters: Vector): LogDensity;
}

export interface Component {
  parameters: Vector;
  share: number;
}

/** A family means the same on any grid, so that what is tuned on one can be sampled on another. */
export interface Family<Kind extends Measure = Measure> {
  on(problem: Problem): Kind;
  /** A tilt can turn at a touch only if the touch is `sampled`. */
  crossings: Crossings;
}

/** What to draw paths from, in place of the model. The shares sum to 1. */
export interface Proposal<Kind extends Measure = Measure> {
  family: Family<Kind>;
  mixture: readonly Component[];
}

/** The same components, with shares in proportion to the given ones that sum to 1. */
export function normalised<Part extends Component>(parts: readonly Part[]): Part[] {
  const total = sumOver(parts, ({ share }) => share);
  return parts.map((part) => ({ ...part, share: part.share / total }));
}

/** log(share × dQ/dP) for each component. */
export function densitiesOf(measure: Measure, mixture: readonly Component[]): LogDensity[] {
  return mixture.map(({ parameters, share }) => {
    const { constant, slopes } = measure.logDensity(parameters);
    return { constant: constant + log(share), slopes };
  });
}

/** Computes it for paths whose statistics stand in the given columns. */
export class LikelihoodRatio {
  /** After `writeLog`, for each of several components: its part of the mixture's density, over the largest part. */
  readonly parts: Column[] = [];
  private readonly largest: Column;

  constructor(
    private readonly statistics: readonly Column[],
    private readonly capacity: number,
  ) {
    this.largest = column(capacity);
  }

  /** Writes log(the model's density ÷ the mixture's). */
  writeLog(count: number, out: Column, densities: readonly LogDensity[]): void {
    const { statistics, largest } = this;
    const parts = densities.map(({ constant, slopes }, k) => {
      const part = (this.parts[k] ??= column(this.capacity));
      simd.fill(count, part, constant);
      for (let j = 0; j < slopes.length; j++)
        if (slopes[j] !== 0) simd.addScaled(count, part, statistics[j], slopes[j]);
      return part;
    });
    if (parts.length === 1) return simd.affine(count, out, parts[0], -1, 0);

    // Taking out the largest keeps the exponentials in range.
    simd.copy(count, largest, parts[0]);
    for (const part of parts) simd.maximum(count, largest, largest, part);
    simd.fill(count, out, 0);
    for (const part of parts) simd.addRelativeExponentials(count, out, part, largest);
    simd.logarithms(count, out, out);
    simd.combine(count, out, out, -1, largest, -1);
  }
}
