import { column, columns, log, simd, type Column, type Random } from '@tailrun/kernels';
import { BLOCK_SIZE, type Block } from '../../problem/block';
import type { Problem } from '../../problem/problem';
import type { Measure } from '../multilevel/paths';
import {
  DEGREES,
  fitToGrid,
  polynomial,
  tiltedSteps,
  writeScaleRatio,
  writeShiftRatio,
  type Components,
  type Tilt,
} from './tilt';

/** A tilt, and the share of the paths that it draws. */
export interface Part {
  tilt: Tilt;
  share: number;
}

/**
 * The share of paths that are shifted but not scaled. A scale below 1/√2 has so thin a tail that the weights' variance
 * is infinite. With these mixed in, no weight is more than 1 ÷ this times that of the drift alone.
 */
export const UNSCALED_SHARE = 0.1;

export function withUnscaled({ tilt, share }: Part, unscaledShare = UNSCALED_SHARE): Part[] {
  if (tilt.every(({ scale }) => scale === 1)) return [{ tilt, share }];
  return [
    { tilt, share: share * (1 - unscaledShare) },
    { tilt: tilt.map(({ shifts }) => ({ shifts, scale: 1 })), share: share * unscaledShare },
  ];
}

/** One driver's paths in a block. */
interface Bridges {
  steps: number;
  /** What the increments still to come must sum to. */
  rest: Column;
  /** Each path's own, as its part of the mixture has them. */
  shifts: Column[];
  scale: Column;
}

/** Draws from a mixture of tilts: each Brownian motion's terminal value first, then a bridge to it, with the drift added. */
export class TiltedNormals implements Measure {
  /** Of the paths just drawn. */
  readonly components: Components;
  readonly carried: Column[];
  private readonly parts: Part[];
  private readonly drivers: Bridges[];
  private readonly scratch = columns(3, BLOCK_SIZE);
  private readonly logDensities: Column[];
  private readonly out = column(BLOCK_SIZE);

  constructor(
    problem: Problem,
    parts: Part[],
    private readonly random: Random,
  ) {
    this.parts = parts.map(({ tilt, share }) => ({ tilt: fitToGrid(tilt, problem), share }));
    this.drivers = parts[0].tilt.map((_, driver) => ({
      steps: tiltedSteps(problem, driver),
      rest: column(BLOCK_SIZE),
      shifts: columns(DEGREES.length, BLOCK_SIZE),
      scale: column(BLOCK_SIZE),
    }));
    this.components = this.drivers.map(() => columns(DEGREES.length, BLOCK_SIZE));
    this.carried = [...this.components.flat(), ...this.drivers.flatMap(({ rest, shifts }) => [rest, ...shifts])];
    this.logDensities = columns(parts.length, BLOCK_SIZE);
  }

  fill({ count, normals }: Block, step: number): void {
    if (step === 0) this.start(count);
    for (const normal of normals) this.random.normals(count, normal);
    for (let driver = 0; driver < this.drivers.length; driver++) {
      const { steps, rest, shifts } = this.drivers[driver];
      if (step >= steps) continue;
      const [, linearSum, quadraticSum] = this.components[driver];
      const [linear, quadratic] = [polynomial(1, step, steps), polynomial(2, step, steps)];
      simd.stepBridge(count, normals[driver], rest, steps - step, linearSum, linear, quadraticSum, quadratic);
      simd.addCombination(count, normals[driver], shifts[1], linear, shifts[2], quadratic);
    }
  }

  private start(count: number): void {
    this.chooseParts(count);
    for (const [driver, { steps, rest, shifts, scale }] of this.drivers.entries()) {
      const components = this.components[driver];
      for (const degree of DEGREES) simd.copy(count, components[degree], shifts[degree]);
      if (steps === 0) continue;
      this.random.normals(count, rest);
      simd.addProduct(count, components[0], rest, scale);
      simd.affine(count, rest, components[0], Math.sqrt(steps), 0);
    }
  }

  /** Gives each path the parameters of a part drawn at random. Each part overwrites those whose uniform reaches it. */
  private chooseParts(count: number): void {
    const [uniform, value] = this.scratch;
    const assign = (out: Column, parameter: number): void => {
      simd.fill(count, value, parameter);
      simd.where(count, out, uniform, value, out);
    };
    this.random.uniforms(count, uniform);
    for (const { tilt, share } of this.parts) {
      for (const [driver, { shifts, scale }] of this.drivers.entries()) {
        for (const degree of DEGREES) assign(shifts[degree], tilt[driver].shifts[degree]);
        assign(scale, tilt[driver].scale);
      }
      simd.affine(count, uniform, uniform, 1, -share);
    }
  }

  /** Of the paths just drawn: the log of the model's density over the whole mixture's. */
  logWeights(count: number): Column {
    const { out, components, logDensities } = this;
    const [largest, term, scratch] = this.scratch;
    simd.fill(count, largest, -Infinity);
    for (const [index, { tilt, share }] of this.parts.entries()) {
      writeShiftRatio(count, logDensities[index], components, tilt);
      writeScaleRatio(count, term, components, tilt, scratch);
      simd.affine(count, term, term, 1, log(share));
      simd.addScaled(count, logDensities[index], term, 1);
      simd.maximum(count, largest, largest, logDensities[index]);
    }
    simd.fill(count, out, 0);
    for (const logDensity of logDensities) {
      simd.addScaled(count, logDensity, largest, -1);
      simd.addExponentials(count, out, logDensity, 1);
    }
    simd.logarithms(count, out, out);
    simd.combine(count, out, out, -1, largest, -1);
    return out;
  }

  weights(count: number): Column {
    simd.exponentials(count, this.out, this.logWeights(count));
    return this.out;
  }
}
