// The change of measure of the Oxford thesis (2015, section 2.2): a drift μ₀ + μ₁t + μ₂t², and a scale on the Brownian
// motion's terminal value. The drift is written in orthonormal polynomials of time. A path then enters the likelihood
// ratio only through its three components along them, which are independent standard normals, and the search for the
// best tilt is well conditioned.
import { log, simd, type Column } from '@tailrun/kernels';
import type { Problem } from '../problem/problem';
import { isSmoothed } from '../sampling/smoothing';

/** One Brownian motion's tilt. It means the same on any grid. */
export interface DriverTilt {
  /** The means of the constant, linear and quadratic components. The first is the terminal value's. */
  shifts: number[];
  /** The terminal value's standard deviation. */
  scale: number;
}

/** One for each of the model's drivers. */
export type Tilt = DriverTilt[];

/** For each driver, a column for each of its three components. */
export type Components = Column[][];

export const DEGREES = [0, 1, 2];

/** Which parameters are tuned: so many shifts, lowest degree first, and perhaps the scale. */
export const FAMILIES = {
  full: { shifts: 3, scaled: true },
  'drift-scale': { shifts: 1, scaled: true },
  drift: { shifts: 1, scaled: false },
  scale: { shifts: 0, scaled: true },
};
export type Family = (typeof FAMILIES)[keyof typeof FAMILIES];

/** The steps whose normal is drawn for a driver. Smoothing integrates the first driver's last one. */
export function tiltedSteps(problem: Problem, driver: number): number {
  return problem.steps - (driver === 0 && isSmoothed(problem) ? 1 : 0);
}

/** Gram's orthonormal polynomials on so many steps. A degree that they are too few for gives 0. */
export function polynomial(degree: number, step: number, steps: number): number {
  if (degree >= steps || step >= steps) return 0;
  const offset = step - (steps - 1) / 2;
  const meanSquare = (steps * steps - 1) / 12;
  if (degree === 0) return 1 / Math.sqrt(steps);
  if (degree === 1) return offset / Math.sqrt(steps * meanSquare);
  return (offset * offset - meanSquare) / Math.sqrt((steps * meanSquare * (steps * steps - 4)) / 15);
}

/** Drops what a grid has too few steps to carry. */
export function fitToGrid(tilt: Tilt, problem: Problem): Tilt {
  return tilt.map(({ shifts, scale }, driver) => {
    const steps = tiltedSteps(problem, driver);
    return { shifts: shifts.map((shift, degree) => (degree < steps ? shift : 0)), scale: steps > 0 ? scale : 1 };
  });
}

/** Writes the log of the density that the shifts alone give, over the model's own. */
export function writeShiftRatio(count: number, out: Column, components: Components, tilt: Tilt): void {
  simd.fill(count, out, 0);
  for (const [driver, { shifts }] of tilt.entries()) {
    for (const [degree, shift] of shifts.entries()) {
      simd.addScaled(count, out, components[driver][degree], shift);
      simd.affine(count, out, out, 1, (-shift * shift) / 2);
    }
  }
}

/** Writes the log of the density with the scales, over that with the shifts alone. */
export function writeScaleRatio(count: number, out: Column, components: Components, tilt: Tilt, scratch: Column): void {
  simd.fill(count, out, 0);
  for (const [driver, { shifts, scale }] of tilt.entries()) {
    addWidthRatio(count, out, components[driver][0], shifts[0], scale, scratch);
  }
}

/** Adds the log of a normal density with the standard deviation `width`, over the one with the same mean and 1. */
export function addWidthRatio(
  count: number,
  out: Column,
  values: Column,
  mean: number,
  width: number,
  scratch: Column,
): void {
  simd.affine(count, scratch, values, 1, -mean);
  simd.multiply(count, scratch, scratch, scratch);
  simd.affine(count, scratch, scratch, (1 - 1 / (width * width)) / 2, -log(width));
  simd.addScaled(count, out, scratch, 1);
}

const PLOTTED_TIMES = 9;

/** For diagnostics: each driver's drift per year, at some steps' midpoints. */
export function describeTilt(tilt: Tilt, problem: Problem, label: string): object[] {
  const [{ dt }] = problem.grid.steps;
  return tilt.map(({ shifts, scale }, driver) => {
    const steps = tiltedSteps(problem, driver);
    const points = Math.min(steps, PLOTTED_TIMES);
    const plotted = Array.from({ length: points }, (_, point) =>
      Math.round((point * (steps - 1)) / Math.max(points - 1, 1)),
    );
    const shiftAt = (step: number): number =>
      shifts.reduce((sum, shift, degree) => sum + shift * polynomial(degree, step, steps), 0);
    return {
      name: `${label}driver ${driver + 1}`,
      times: plotted.map((step) => rounded((step + 0.5) * dt)),
      values: plotted.map((step) => rounded(shiftAt(step) / Math.sqrt(dt))),
      scale: rounded(scale),
    };
  });
}

/** These are stored with every run, and only drawn. */
function rounded(value: number): number {
  return Number(value.toPrecision(4));
}
