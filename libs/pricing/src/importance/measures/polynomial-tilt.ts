import { column, columns, log, simd, type Column, type Random } from '@tailrun/kernels';
import { BLOCK_SIZE, type Block } from '../../problem/block';
import type { Step } from '../../problem/grid';
import type { Problem } from '../../problem/problem';
import { writeMixtureLogWeights } from '../../sampling/measure';
import type { Measure } from '../../sampling/sampler';
import {
  DEGREES,
  addWidthRatio,
  fitToGrid,
  polynomial,
  tiltedSteps,
  writeScaleRatio,
  writeShiftRatio,
  type Components,
  type Tilt,
} from '../tilt';

/** A tilt, and the share of the paths that it draws. */
export interface Part {
  tilt: Tilt;
  share: number;
  /** The standard deviation of the linear and quadratic components, if it is not 1. */
  spread?: number;
}

/**
 * The share of paths that are shifted but not scaled. A scale below 1/√2 has so thin a tail that the weights' variance
 * is infinite. With these mixed in, no weight is more than a fixed multiple of that of the drift alone.
 */
export const UNSCALED_SHARE = 0.1;
/** Those paths also bend more freely, which covers such routes as a much earlier touch than the drift aims at. */
const UNSCALED_SPREAD = 1.5;

export function withUnscaled({ tilt, share }: Part, unscaledShare = UNSCALED_SHARE): Part[] {
  if (tilt.every(({ scale }) => scale === 1)) return [{ tilt, share }];
  const unscaled = tilt.map(({ shifts }) => ({ shifts, scale: 1 }));
  return [
    { tilt, share: share * (1 - unscaledShare) },
    { tilt: unscaled, share: share * unscaledShare, spread: UNSCALED_SPREAD },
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
  private readonly scratch = columns(2, BLOCK_SIZE);
  private readonly logDensities: Column[];
  /** The standard deviation with which each path's linear and quadratic shifts stray from its part's. */
  private readonly scatter = column(BLOCK_SIZE);
  private readonly out = column(BLOCK_SIZE);

  constructor(
    problem: Problem,
    parts: Part[],
    private readonly random: Random,
  ) {
    this.parts = parts.map((part) => ({ ...part, tilt: fitToGrid(part.tilt, problem) }));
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

  fill({ count, normals }: Block, { index: step }: Step): void {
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
      for (const degree of bendsOf(steps)) {
        this.random.normals(count, rest);
        simd.addProduct(count, shifts[degree], rest, this.scatter);
      }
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
    for (const { tilt, share, spread = 1 } of this.parts) {
      assign(this.scatter, Math.sqrt(spread * spread - 1));
      for (const [driver, { shifts, scale }] of this.drivers.entries()) {
        for (const degree of DEGREES) assign(shifts[degree], tilt[driver].shifts[degree]);
        assign(scale, tilt[driver].scale);
      }
      simd.affine(count, uniform, uniform, 1, -share);
    }
  }

  /** Of the paths just drawn: the log of the model's density over the whole mixture's. */
  logWeights(count: number): Column {
    const { out, logDensities } = this;
    for (const [index, part] of this.parts.entries()) this.writeLogDensity(count, logDensities[index], part);
    writeMixtureLogWeights(count, out, logDensities, this.scratch[0]);
    return out;
  }

  /** log(share × the part's density ÷ the model's) */
  private writeLogDensity(count: number, out: Column, { tilt, share, spread }: Part): void {
    const { components } = this;
    const [widths, scratch] = this.scratch;
    writeShiftRatio(count, out, components, tilt);
    writeScaleRatio(count, widths, components, tilt, scratch);
    simd.affine(count, widths, widths, 1, log(share));
    simd.addScaled(count, out, widths, 1);
    if (spread === undefined) return;
    for (const [driver, { steps }] of this.drivers.entries()) {
      for (const degree of bendsOf(steps)) {
        addWidthRatio(count, out, components[driver][degree], tilt[driver].shifts[degree], spread, scratch);
      }
    }
  }

  weights(count: number): Column {
    simd.exponentials(count, this.out, this.logWeights(count));
    return this.out;
  }
}

/** The degrees that bend a path without moving its end, of those that so many steps can carry. */
function bendsOf(steps: number): number[] {
  return DEGREES.slice(1, steps);
}
