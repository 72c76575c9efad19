// The payoff and its shortfall as functions of a point y, which holds each driver's move over each stretch of time in
// standard deviations. A point stands for the path that runs straight within each stretch, and has the density φ(y).
import { column, columns, simd, type Column, type Random } from '@tailrun/kernels';
import { PluginFailure } from '../../errors';
import { BLOCK_SIZE, type Block } from '../../problem/block';
import { countPeriods } from '../../problem/grid';
import type { Problem } from '../../problem/problem';
import { zeros, type Vector } from '../../vectors';
import { stretchOf } from '../measures/piecewise-layout';

/** Where dates are fewer than this, their periods are cut further, so that a path can turn. */
const TURNING_STRETCHES = 6;

export interface Sample {
  point: Vector;
  /** The payoff's size, which is 0 where the path does not pay. */
  size: number;
  shortfall: number;
}

export class Landscape {
  readonly stretches: number;
  readonly dimensions: number;
  private readonly problem: Problem;
  private readonly block: Block;
  private readonly points: Column[];
  private readonly shortfalls = column(BLOCK_SIZE);
  /** By stretch: 1 ÷ √(its steps). */
  private readonly perStep: Vector;

  constructor(problem: Problem) {
    const { steps, contract, dynamics } = problem;
    const periods = countPeriods(contract);
    const cuts = Math.max(Math.floor(Math.min(TURNING_STRETCHES, steps) / periods), 1);
    // A gradient takes one path more than there are dimensions, and must fit in a block.
    this.stretches = Math.min(periods * cuts, steps, Math.floor((BLOCK_SIZE - 1) / dynamics.drivers));
    this.dimensions = this.stretches * dynamics.drivers;
    this.problem = problem.with({ crossings: 'sampled' });
    this.block = this.problem.createBlock();
    this.points = columns(this.dimensions, BLOCK_SIZE);
    const lengths = [...zeros(this.stretches)];
    for (let step = 0; step < steps; step++) lengths[this.stretchOf(step)]++;
    this.perStep = lengths.map((length) => 1 / Math.sqrt(length));
  }

  /** At most a block of points. */
  at(points: readonly Vector[]): Sample[] {
    this.points.forEach((values, j) => points.forEach((point, i) => (values[i] = point[j])));
    this.evaluate(points.length);
    return points.map((point, i) => ({ point, size: this.sizeAt(i), shortfall: this.shortfalls[i] }));
  }

  /** The shortfall's gradient, by forward differences. */
  gradient(point: Vector, nudge: number): Vector {
    const count = this.dimensions + 1;
    this.points.forEach((values, j) => (values.fill(point[j], 0, count)[j + 1] += nudge));
    this.evaluate(count);
    return point.map((_, j) => (this.shortfalls[j + 1] - this.shortfalls[0]) / nudge);
  }

  /** Draws points from N(0, scale²), and returns those that pay, or else all. */
  draw(count: number, scale: number, random: Random, payingOnly: boolean): Sample[] {
    for (const values of this.points) {
      random.normals(count, values);
      simd.affine(count, values, values, scale, 0);
    }
    this.evaluate(count);
    const samples: Sample[] = [];
    for (let i = 0; i < count; i++) {
      const size = this.sizeAt(i);
      if (size > 0 || !payingOnly)
        samples.push({ point: this.points.map((values) => values[i]), size, shortfall: this.shortfalls[i] });
    }
    return samples;
  }

  /** The normals of a point's path, step by step. */
  pathTo(point: Vector): Vector {
    const { grid, drivers, dynamics } = this.problem;
    return grid.steps.flatMap(({ index }) => {
      const stretch = this.stretchOf(index);
      const moveOf = (driver: number): number => point[stretch * dynamics.drivers + driver] * this.perStep[stretch];
      return Array.from({ length: drivers }, (_, driver) => (driver < dynamics.drivers ? moveOf(driver) : 0));
    });
  }

  /** The point that stands for a path. */
  pointOf(normals: ArrayLike<number>): Vector {
    const { steps, drivers, dynamics } = this.problem;
    const point = [...zeros(this.dimensions)];
    for (let step = 0; step < steps; step++) {
      const stretch = this.stretchOf(step);
      for (let driver = 0; driver < dynamics.drivers; driver++)
        point[stretch * dynamics.drivers + driver] += normals[step * drivers + driver] * this.perStep[stretch];
    }
    return point;
  }

  private stretchOf(step: number): number {
    return stretchOf(step, this.problem.steps, this.stretches);
  }

  private sizeAt(path: number): number {
    const payoff = this.block.payoff[path];
    return Number.isFinite(payoff) ? Math.abs(payoff) : 0;
  }

  private evaluate(paths: number): void {
    const { problem, block, points } = this;
    const { drivers } = problem.dynamics;
    problem.simulate(block, paths, {
      fill: ({ count, normals }, { index }) => {
        const stretch = this.stretchOf(index);
        for (let driver = 0; driver < normals.length; driver++) {
          if (driver >= drivers) simd.fill(count, normals[driver], 0);
          else simd.affine(count, normals[driver], points[stretch * drivers + driver], this.perStep[stretch], 0);
        }
      },
    });
    try {
      problem.settle(block);
      problem.shortfall(block, this.shortfalls);
    } catch (error) {
      // These paths go where the model's never would. A payoff that fails on likely ones fails the run elsewhere.
      if (!(error instanceof PluginFailure)) throw error;
      simd.fill(paths, block.payoff, 0);
      simd.fill(paths, this.shortfalls, 0);
    }
  }
}
