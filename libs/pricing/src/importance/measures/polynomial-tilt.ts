// The change of measure of the Oxford thesis (2015, section 2.2): a drift μ₀ + μ₁t + μ₂t², and a scale on the Brownian
// motion's terminal value. The drift is written in orthonormal polynomials of the step. A path then enters the
// likelihood ratio only through its three coordinates along them, which are independent standard normals, and the
// search for the best tilt is well conditioned.
import { column, columns, log, simd, type Column, type Random } from '@tailrun/kernels';
import { BLOCK_SIZE } from '../../problem/block';
import type { Transition } from '../../problem/model';
import type { Problem } from '../../problem/problem';
import type { Family, LogDensity } from '../../sampling/measure';
import { isSmoothable } from '../../sampling/smoothing';
import { chunks, type Vector } from '../../vectors';
import type { Fittable, Means } from '../pilot';

/**
 * A driver's parameters: the means of its constant, linear and quadratic coordinates; the standard deviation of the
 * first, which is the terminal value; and that of a noise added to the other two.
 */
export const PER_DRIVER = 5;
export const [SCALE, SCATTER] = [3, 4];
const UNTILTED = [0, 0, 0, 1, 0];
const DEGREES = [0, 1, 2];

export function polynomialFamily(random: Random): Family<PolynomialTilt> {
  return { crossings: 'weighted', on: (problem) => new PolynomialTilt(problem, random) };
}

/** The steps whose normal is drawn for a driver. Smoothing integrates the first driver's last one. */
export function tiltedSteps(problem: Problem, driver: number): number {
  return problem.steps - (driver === 0 && isSmoothable(problem) ? 1 : 0);
}

/** Gram's orthonormal polynomials on so many steps. A degree that they are too few for gives 0. */
function polynomial(degree: number, step: number, steps: number): number {
  if (degree >= steps) return 0;
  const offset = step - (steps - 1) / 2;
  const meanSquare = (steps * steps - 1) / 12;
  if (degree === 0) return 1 / Math.sqrt(steps);
  if (degree === 1) return offset / Math.sqrt(steps * meanSquare);
  return (offset * offset - meanSquare) / Math.sqrt((steps * meanSquare * (steps * steps - 4)) / 15);
}

interface Driver {
  steps: number;
  parameters: Column[];
  coordinates: Column[];
  squares: Column[];
  /** What the increments still to come must sum to. */
  rest: Column;
}

/** Draws each Brownian motion's terminal value first, then a bridge to it, with the drift added. */
export class PolynomialTilt implements Fittable {
  readonly parameters: Column[];
  /** For each driver, its three coordinates and then their squares. */
  readonly statistics: Column[];
  readonly state: Column[];
  readonly untilted: Vector;
  private readonly drivers: Driver[];

  constructor(
    private readonly problem: Problem,
    private readonly random: Random,
  ) {
    this.drivers = Array.from({ length: problem.dynamics.drivers }, (_, driver) => ({
      steps: tiltedSteps(problem, driver),
      parameters: columns(PER_DRIVER, BLOCK_SIZE),
      coordinates: columns(DEGREES.length, BLOCK_SIZE),
      squares: columns(DEGREES.length, BLOCK_SIZE),
      rest: column(BLOCK_SIZE),
    }));
    this.parameters = this.drivers.flatMap(({ parameters }) => parameters);
    this.statistics = this.drivers.flatMap(({ coordinates, squares }) => [...coordinates, ...squares]);
    this.state = this.drivers.map(({ rest }) => rest);
    this.untilted = this.drivers.flatMap(() => UNTILTED);
  }

  readonly step: Transition = (block, step) => {
    const { count, normals } = block;
    const { index } = step;
    for (const [d, driver] of this.drivers.entries()) {
      const { steps, parameters: means, coordinates, squares, rest } = driver;
      if (index >= steps) continue;
      if (index === 0) this.start(count, driver);
      const [linear, quadratic] = [polynomial(1, index, steps), polynomial(2, index, steps)];
      simd.stepBridge(count, normals[d], rest, steps - index, coordinates[1], linear, coordinates[2], quadratic);
      simd.addCombination(count, normals[d], means[1], linear, means[2], quadratic);
      if (index === steps - 1) coordinates.forEach((values, n) => simd.multiply(count, squares[n], values, values));
    }
    this.problem.dynamics.step(block, step);
  };

  /** Scatters each path's linear and quadratic means, and draws its terminal value. */
  private start(count: number, { steps, parameters, coordinates, rest }: Driver): void {
    for (const degree of DEGREES.slice(0, steps).reverse()) {
      this.random.normals(count, rest);
      simd.addProduct(count, parameters[degree], rest, parameters[degree === 0 ? SCALE : SCATTER]);
      simd.copy(count, coordinates[degree], parameters[degree]);
    }
    simd.affine(count, rest, coordinates[0], Math.sqrt(steps), 0);
  }

  /** For each coordinate c: log N(c; mean, variance) − log N(c; 0, 1). */
  logDensity(parameters: Vector): LogDensity {
    let constant = 0;
    const slopes = chunks(parameters, PER_DRIVER).flatMap((own, d) => {
      const [linear, quadratic] = [
        [0, 0, 0],
        [0, 0, 0],
      ];
      for (const degree of DEGREES.slice(0, this.drivers[d].steps)) {
        const variance = degree === 0 ? own[SCALE] * own[SCALE] : 1 + own[SCATTER] * own[SCATTER];
        constant -= ((own[degree] * own[degree]) / variance + log(variance)) / 2;
        linear[degree] = own[degree] / variance;
        quadratic[degree] = (1 - 1 / variance) / 2;
      }
      return [...linear, ...quadratic];
    });
    return { constant, slopes };
  }

  /** The drift alone. */
  fit({ statistics }: Means): Vector {
    return chunks(statistics, 2 * DEGREES.length).flatMap((own) => [...own.slice(0, SCALE), ...UNTILTED.slice(SCALE)]);
  }
}

const PLOTTED_TIMES = 9;

/** For diagnostics: each driver's drift per year, at some steps' midpoints. They are stored with every run, so rounded. */
export function describePolynomial(parameters: Vector, problem: Problem, label: string): object[] {
  const rounded = (value: number): number => Number(value.toPrecision(4));
  return chunks(parameters, PER_DRIVER).map((own, driver) => {
    const steps = tiltedSteps(problem, driver);
    const points = Math.min(steps, PLOTTED_TIMES);
    const plotted = Array.from({ length: points }, (_, point) => {
      const { index, start, dt } = problem.grid.steps[Math.round((point * (steps - 1)) / Math.max(points - 1, 1))];
      const shift = DEGREES.reduce((sum, degree) => sum + own[degree] * polynomial(degree, index, steps), 0);
      return { time: rounded(start + dt / 2), drift: rounded(shift / Math.sqrt(dt)) };
    });
    return {
      name: `${label}driver ${driver + 1}`,
      times: plotted.map(({ time }) => time),
      values: plotted.map(({ drift }) => drift),
      scale: rounded(own[SCALE]),
    };
  });
}
