// From one paying point to the likeliest point of its region, which reliability analysis calls the design point.
// Each gradient of the shortfall gives a tangent plane of the region, and the next point is the one nearest the origin
// that lies beyond all planes so far (Kelley 1960). So a corner, such as three assets that all fall, is found exactly.
import { log, normalCdf } from '@tailrun/kernels';
import { dot, lengthOf, plus, scaled, sumOfSquares, sumOver, zeros, type Vector } from '../../vectors';
import type { Landscape, Sample } from './landscape';

const MAX_FACES = 16;
const MAX_SWEEPS = 200;
/** Where the boundary curves away, tangent planes overshoot, and the search starts afresh from the point found. */
const MAX_RESTARTS = 3;
const MAX_NEWTON_STEPS = 8;
const MAX_CLOSINGS = 3;
/**
 * A gradient is taken the first of these shares of the way back to the paying point at which its plane keeps that point.
 * Further out it may belong to another region, or fall on a kink where assets or dates tie.
 */
const LEANS = [0.1, 0.5, 0.8, 0];
/** A ray is scanned at so many points, and then the last gap at as many again. */
const RAY_POINTS = 10;

// In standard deviations.
/** Beyond this a chance is below the smallest double. */
export const FARTHEST = 39;
/** For finite differences. */
const NUDGE = 1e-4;
/** How far inside its faces a point is tried. */
const MARGIN = 0.01;
/** A point this much nearer must not pay. */
const SLACK = 0.2;

/** How far past the boundary a step of Newton's is tried, since a region may be thin. */
const OVERSHOOTS = [0.2, 0.02, 0.002, 0.0002];

/** The half-space ⟨normal, y⟩ ≥ offset, with its Lagrange multiplier at the design point. */
export interface Face {
  normal: Vector;
  offset: number;
  multiplier: number;
}

export interface Region extends Sample {
  /** Of its point from the origin. */
  distance: number;
  /** Those that touch the design point. There are none where the shortfall gave no gradient. */
  faces: Face[];
  /** Of its part of the price, to first order. That is far too much for a small ball in many dimensions. */
  logPrice: number;
}

/** `isKnown` marks the points that belong to other regions. */
export function regionAround(landscape: Landscape, start: Sample, isKnown: (sample: Sample) => boolean): Region {
  let best: Region | undefined;
  for (let restarts = 0, from: Sample | undefined = start; from && restarts <= MAX_RESTARTS; restarts++) {
    const rough = scan(landscape, from, zeros(from.point.length), isKnown);
    const { inside, outside } = rough.outside ? scan(landscape, rough.inside, rough.outside.point, isKnown) : rough;
    best ??= regionAt(inside, []);
    const found = outside?.size === 0 ? cutPlanes(landscape, inside, outside) : undefined;
    if (!found || found.distance > best.distance + 1) break;
    best = found;
    const [nearer] = landscape.at([scaled(found.point, 1 - (SLACK + depthOf(found)) / found.distance)]);
    from = nearer.size > 0 && !isKnown(nearer) ? nearer : undefined;
  }
  return atPeak(landscape, best as Region);
}

/** Newton's method on the shortfall, which leads to regions that are too small for any draw to hit. */
export function walkToPaying(landscape: Landscape, start: Sample): Sample | undefined {
  let sample = start;
  for (let step = 0; sample.size === 0; step++) {
    const face = step < MAX_NEWTON_STEPS ? tangentAt(landscape, sample) : undefined;
    const gap = face ? face.offset - dot(face.normal, sample.point) : Infinity;
    if (!face || !(gap < FARTHEST)) return undefined;
    const tried = landscape.at(OVERSHOOTS.map((beyond) => plus(sample.point, face.normal, gap + beyond)));
    sample = tried.find(({ size }) => size > 0) ?? tried[tried.length - 1];
  }
  return sample;
}

/** A payoff that grows fast has most of its price well inside its region. This is the peak of size × φ on the way out. */
function atPeak(landscape: Landscape, region: Region): Region {
  if (region.faces.length === 0) return region;
  const further = Array.from({ length: RAY_POINTS }, (_, i) => scaled(region.point, 1 + (i + 1) / region.distance));
  const heightOf = ({ point, size }: Sample): number => log(size) - sumOfSquares(point) / 2;
  const peak = landscape
    .at(further)
    .reduce((best, sample) => (heightOf(sample) > heightOf(best) ? sample : best), region);
  return peak === region ? region : { ...regionAt(peak, []), faces: region.faces };
}

/** Going from a paying point towards `end`: the last point in its region, and the first outside if there is one. */
function scan(
  landscape: Landscape,
  start: Sample,
  end: Vector,
  isKnown: (sample: Sample) => boolean,
): { inside: Sample; outside?: Sample } {
  const way = plus(end, start.point, -1);
  const points = Array.from({ length: RAY_POINTS }, (_, i) => plus(start.point, way, (i + 1) / RAY_POINTS));
  const ray = [start, ...landscape.at(points)];
  const first = ray.findIndex((sample, i) => i > 0 && (sample.size === 0 || isKnown(sample)));
  return first < 0 ? { inside: ray[RAY_POINTS] } : { inside: ray[first - 1], outside: ray[first] };
}

function tangentAt(landscape: Landscape, { point, shortfall }: Sample, nudge = NUDGE): Face | undefined {
  const gradient = landscape.gradient(point, nudge);
  const slope = lengthOf(gradient);
  if (!(slope > 0 && slope < Infinity)) return undefined;
  const normal = scaled(gradient, -1 / slope);
  return { normal, offset: dot(normal, point) + shortfall / slope, multiplier: 0 };
}

/** Starts from two points on either side of the boundary. */
function cutPlanes(landscape: Landscape, inside: Sample, outside: Sample): Region | undefined {
  const faces: Face[] = [];
  for (let face = firstFace(landscape, inside, outside); face;) {
    faces.push(face);
    const nearest = nearestBeyond(faces);
    if (!(lengthOf(nearest) < FARTHEST)) return undefined;

    const active = faces.filter(({ multiplier }) => multiplier > 0);
    const inwards = (depth: (face: Face) => number): Vector =>
      active.reduce((point, face) => plus(point, face.normal, depth(face)), nearest);
    const [edge, typical] = landscape.at([inwards(() => MARGIN), inwards(meanExcess)]);
    if (typical.size > 0 || edge.size > 0) return regionAt(typical.size > 0 ? typical : edge, active, nearest);
    face = faces.length < MAX_FACES ? nextFace(landscape, edge.point, inside.point) : undefined;
    if (!face) return regionAt({ ...edge, size: inside.size }, active, nearest);
  }
  return undefined;
}

/** Where regions measure their shortfalls in very different units, only a point very close to this one has its gradient. */
function firstFace(landscape: Landscape, inside: Sample, outside: Sample): Face | undefined {
  for (let closings = 0; closings <= MAX_CLOSINGS; closings++) {
    const face = tangentAt(landscape, outside, Math.min(lengthOf(plus(inside.point, outside.point, -1)) / 100, NUDGE));
    if (face && keeps(face, inside.point)) return face;
    const closer = scan(landscape, inside, outside.point, () => false);
    [inside, outside] = [closer.inside, closer.outside ?? outside];
  }
  return undefined;
}

function keeps({ normal, offset }: Face, point: Vector): boolean {
  return dot(normal, point) > offset - SLACK;
}

/** A tangent plane between a point that does not pay and one that does. */
function nextFace(landscape: Landscape, outside: Vector, inside: Vector): Face | undefined {
  for (const sample of landscape.at(LEANS.map((lean) => plus(outside, plus(inside, outside, -1), lean)))) {
    const face = sample.size === 0 ? tangentAt(landscape, sample) : undefined;
    if (face && keeps(face, inside) && dot(face.normal, outside) < face.offset) return face;
  }
  return undefined;
}

/** The point nearest the origin that is beyond every face, by Hildreth's ascent on the multipliers, which it sets. */
function nearestBeyond(faces: Face[]): Vector {
  let point = faces.reduce((sum, { normal, multiplier }) => plus(sum, normal, multiplier), scaled(faces[0].normal, 0));
  for (let sweep = 0, moved = Infinity; sweep < MAX_SWEEPS && moved > MARGIN / 10; sweep++) {
    moved = 0;
    for (const face of faces) {
      const change = Math.max(face.offset - dot(face.normal, point), -face.multiplier);
      face.multiplier += change;
      point = plus(point, face.normal, change);
      moved += Math.abs(change);
    }
  }
  return point;
}

/** About E[z − λ | z > λ] for a standard normal. */
function meanExcess({ multiplier }: Face): number {
  return 2 / (multiplier + Math.sqrt(multiplier * multiplier + 2 * Math.PI));
}

function depthOf({ faces }: Region): number {
  return lengthOf(faces.map(meanExcess));
}

/** The chance is exp(−‖nearest‖²/2) · Π Φ(−λ)·exp(λ²/2), which is exact for faces at right angles. */
function regionAt(sample: Sample, faces: Face[], nearest = sample.point): Region {
  const logFactor = ({ multiplier }: Face): number => {
    const capped = Math.min(multiplier, 30);
    return log(normalCdf(-capped)) + (capped * capped) / 2;
  };
  const { point, size, shortfall } = sample;
  const logPrice = log(size) - sumOfSquares(nearest) / 2 + sumOver(faces, logFactor);
  return { point, size, shortfall, distance: lengthOf(point), faces, logPrice };
}
