// Cubic Hermite splines, and their fit by least squares. The coefficients are each knot's value and slope in turn, so
// that any point depends on four in a row.
import { countWhile, type Vector } from '../../vectors';

/** A function at a point, with its first two derivatives. */
export interface Jet<Value = number> {
  value: Value;
  slope: Value;
  curvature: Value;
}

/** How the spline's jet at a point depends on the four coefficients from `first` on. */
export interface Basis extends Jet<Vector> {
  first: number;
}

/** At the share `t` of the way through an interval between knots. */
export function basisAt(knots: Vector, interval: number, t: number): Basis {
  const h = knots[interval + 1] - knots[interval];
  const s = 1 - t;
  return {
    first: 2 * interval,
    value: [s * s * (1 + 2 * t), h * t * s * s, t * t * (1 + 2 * s), -h * t * t * s],
    slope: [(-6 * t * s) / h, s * (1 - 3 * t), (6 * t * s) / h, t * (1 - 3 * s)],
    curvature: [(12 * t - 6) / (h * h), (6 * t - 4) / h, (6 - 12 * t) / (h * h), (6 * t - 2) / h],
  };
}

export function jetOf({ first, value, slope, curvature }: Basis, coefficients: Vector): Jet {
  return {
    value: combined(value, first, coefficients),
    slope: combined(slope, first, coefficients),
    curvature: combined(curvature, first, coefficients),
  };
}

export function combined(weights: Vector, first: number, coefficients: Vector): number {
  let sum = 0;
  for (let i = 0; i < weights.length; i++) sum += weights[i] * coefficients[first + i];
  return sum;
}

/** It is flat outside the knots. */
export function splineAt(knots: Vector, coefficients: Vector, x: number): Jet {
  if (x <= knots[0]) return { value: coefficients[0], slope: 0, curvature: 0 };
  if (x >= knots[knots.length - 1]) return { value: coefficients[coefficients.length - 2], slope: 0, curvature: 0 };
  const { index, share } = locate(knots, x);
  return jetOf(basisAt(knots, index, share), coefficients);
}

/** The last node at or below x, and the share of the way to the next. Outside the nodes, the nearest one and 0. */
export function locate(nodes: Vector, x: number): { index: number; share: number } {
  const index = countWhile(nodes.length - 1, (node) => nodes[node + 1] <= x);
  const isOutside = x < nodes[0] || index === nodes.length - 1;
  return { index, share: isOutside ? 0 : (x - nodes[index]) / (nodes[index + 1] - nodes[index]) };
}

/** A term of a sum of squares, with its derivatives by up to four coefficients from `first` on. */
export interface Residual {
  value: number;
  first: number;
  gradient: Vector;
}

const BAND = 4;

/** The change of the coefficients that minimises the sum of the squared residuals, were they linear (Gauss–Newton). */
export function leastSquaresStep(residuals: readonly Residual[], size: number): number[] {
  // The normal equations are symmetric and banded: band[row][d] is the entry d places right of the diagonal.
  const band = Array.from({ length: size }, () => new Array<number>(BAND).fill(0));
  const step = new Array<number>(size).fill(0);
  for (const { value, first, gradient } of residuals) {
    for (let i = 0; i < gradient.length; i++) {
      step[first + i] -= gradient[i] * value;
      for (let j = i; j < gradient.length; j++) band[first + i][j - i] += gradient[i] * gradient[j];
    }
  }
  for (let row = 0; row < size; row++) {
    for (let d = 1; d < Math.min(BAND, size - row); d++) {
      const factor = band[row][d] / band[row][0];
      for (let e = d; e < BAND; e++) band[row + d][e - d] -= factor * band[row][e];
      step[row + d] -= factor * step[row];
    }
  }
  for (let row = size - 1; row >= 0; row--) {
    for (let d = 1; d < Math.min(BAND, size - row); d++) step[row] -= band[row][d] * step[row + d];
    step[row] /= band[row][0];
  }
  return step;
}
