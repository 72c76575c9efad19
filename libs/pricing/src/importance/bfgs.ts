// Minimises a smooth function of a few variables: BFGS with a Wolfe line search (Nocedal and Wright, chapters 3 and 6).
import { axes, dot, plus, type Vector } from '../vectors';

export interface Evaluation {
  value: number;
  gradient: Vector;
}
export type Objective = (point: Vector) => Evaluation;
type Iterate = Evaluation & { point: Vector };

const MAX_ITERATIONS = 50;
const MAX_TRIALS = 20;
const SUFFICIENT_DECREASE = 1e-4;
const CURVATURE = 0.9;

/** Stops when a step promises to lower the value by less than `tolerance`. Never returns a worse point than `start`. */
export function minimise(objective: Objective, start: Vector, tolerance: number): Vector {
  let current: Iterate = { point: start, ...objective(start) };
  let inverseHessian = axes(start.length);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const { point, gradient } = current;
    const direction = inverseHessian.map((row) => -dot(row, gradient));
    const next = -dot(direction, gradient) > tolerance && searchLine(objective, current, direction);
    if (!next) break;
    inverseHessian = updated(inverseHessian, plus(next.point, point, -1), plus(next.gradient, gradient, -1));
    current = next;
  }
  return current.point;
}

/** Doubles and bisects the step until it meets both of Wolfe's conditions. */
function searchLine(objective: Objective, from: Iterate, direction: Vector): Iterate | undefined {
  const slope = dot(from.gradient, direction);
  let [short, long, length] = [0, Infinity, 1];
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    const point = plus(from.point, direction, length);
    const { value, gradient } = objective(point);
    if (!(value <= from.value + SUFFICIENT_DECREASE * length * slope)) long = length;
    else if (dot(gradient, direction) < CURVATURE * slope) short = length;
    else return { point, value, gradient };
    length = long === Infinity ? 2 * short : (short + long) / 2;
  }
  return undefined;
}

/** The second Wolfe condition makes `curvature` positive, which keeps the matrix positive definite. */
function updated(inverseHessian: Vector[], step: Vector, change: Vector): Vector[] {
  const curvature = dot(step, change);
  const image = inverseHessian.map((row) => dot(row, change));
  const stretch = 1 + dot(change, image) / curvature;
  return inverseHessian.map((row, i) =>
    row.map((entry, j) => entry + (stretch * step[i] * step[j] - image[i] * step[j] - step[i] * image[j]) / curvature),
  );
}
