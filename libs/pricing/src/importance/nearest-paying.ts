// Finds the paying point nearest the origin. It asks only whether points pay, so it serves any payoff.
import { column, type Random } from '@tailrun/kernels';
import type { Problem } from '../problem/problem';
import { axes, plus, scaled, unit, zeros, type Vector } from '../vectors';
import { FARTHEST } from './regions/design-point';
import { StraightPaths } from './straight-paths';

const RANDOM_DIRECTIONS = 128;
/** The paying region need not be convex, so several of the best directions are each turned to their local best. */
const STARTS = 4;
const MAX_TURNS = 20;
/** In standard deviations. A paying band thinner than this may be overlooked. */
const STRIDE = 0.25;
const BISECTIONS = 16;
/** In radians: far above the error that the bisections leave. */
const NUDGE = 1e-2;
const TURN_SHARES = [4, 2, 1, 1 / 2, 1 / 4, 1 / 8, 1 / 16];

interface Ray {
  direction: Vector;
  /** At which it first pays. Infinite if it never does. */
  distance: number;
}

/** In standard deviations of each driver at maturity. It is the origin if that pays, or if no point is found that does. */
export function nearestPayingPoint(problem: Problem, random: Random): Vector {
  const paths = new StraightPaths(problem);
  const origin = zeros(paths.dimensions);
  if (pays(paths, [origin])[0]) return origin;

  const starts = nearestFirst(cast(paths, startingDirections(paths.dimensions, random), FARTHEST)).slice(0, STARTS);
  const [best] = nearestFirst(starts.map((start) => descend(paths, start)));
  return best ? scaled(best.direction, best.distance) : origin;
}

function pays(paths: StraightPaths, points: readonly Vector[]): boolean[] {
  const { paying } = paths.to(points);
  return points.map((_, i) => paying[i] > 0.5);
}

function nearestFirst(rays: readonly Ray[]): Ray[] {
  return rays.filter(({ distance }) => distance < Infinity).sort((a, b) => a.distance - b.distance);
}

function startingDirections(dimensions: number, random: Random): Vector[] {
  if (dimensions === 1) return [[1], [-1]];
  const normals = column(dimensions);
  const drawn = Array.from({ length: RANDOM_DIRECTIONS }, () => {
    random.normals(dimensions, normals);
    return [...normals];
  });
  // Among many drivers, no drawn direction moves them all the same way.
  const regular = [...axes(dimensions), new Array<number>(dimensions).fill(1)];
  return [...regular, ...regular.map((direction) => scaled(direction, -1)), ...drawn].map(unit);
}

/** Walks out along every direction at once to where it first pays, and then bisects the last stride. */
function cast(paths: StraightPaths, directions: readonly Vector[], limit: number): Ray[] {
  const rays = directions.map((direction) => ({ direction, distance: Infinity }));
  const tryAt = (open: Ray[], distanceOf: (ray: Ray) => number): void => {
    const paying = pays(
      paths,
      open.map((ray) => scaled(ray.direction, distanceOf(ray))),
    );
    for (const ray of open.filter((_, i) => paying[i])) ray.distance = distanceOf(ray);
  };

  let found: Ray[] = [];
  for (let distance = STRIDE; distance < limit + STRIDE && found.length < rays.length; distance += STRIDE) {
    tryAt(
      rays.filter((ray) => ray.distance === Infinity),
      () => distance,
    );
    found = rays.filter((ray) => ray.distance < Infinity);
    // Directions that are still out by then are of no interest.
    if (found.length >= STARTS) limit = Math.min(limit, distance + 2 * STRIDE);
  }
  for (let i = 0, back = STRIDE / 2; i < BISECTIONS && found.length > 0; i++, back /= 2) {
    tryAt(found, (ray) => ray.distance - back);
  }
  return rays;
}

/** Turns a ray towards the boundary's normal, which at the nearest point runs along the ray itself. */
function descend(paths: StraightPaths, start: Ray): Ray {
  let best = start;
  for (let turn = 0; turn < MAX_TURNS; turn++) {
    const { direction, distance } = best;
    const nudged = axes(paths.dimensions).map((axis) => unit(plus(direction, axis, NUDGE)));
    const downhill = cast(paths, nudged, distance + 1).map(
      (ray) => (1 - Math.min(ray.distance, distance + 1) / distance) / NUDGE,
    );
    const turned = TURN_SHARES.map((share) => unit(plus(direction, downhill, share)));
    [best] = nearestFirst([best, ...cast(paths, turned, distance)]);
    if (best.distance > distance * (1 - 1e-4)) break;
  }
  return best;
}
