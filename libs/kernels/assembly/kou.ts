// The total of a Poisson number of exponential jumps, as an increasing function of one normal.
import { Column, both, firstLane, get, set } from './lanes/arithmetic';
import { cdf, quantile } from './lanes/gaussian';

/** Written by `survival`, which finds it on the way. */
let density: f64 = 0;

/** P(total > size) for jumps of mean 1: the chance that more jumps occur than a unit-rate clock has ticked by `size`. */
function survival(size: f64, expectedJumps: f64): f64 {
  let jumpChance = Math.exp(-expectedJumps);
  let tickChance = Math.exp(-size);
  let fewerTicks: f64 = 0;
  let total: f64 = 0;
  density = 0;
  for (let jumps: f64 = 1; ; jumps++) {
    const inverse = 1 / jumps;
    jumpChance *= expectedJumps * inverse;
    fewerTicks += tickChance;
    density += jumpChance * tickChance;
    const term = jumpChance * fewerTicks;
    total += term;
    if (jumps > expectedJumps && !(term > total * 1e-16)) break;
    tickChance *= size * inverse;
  }
  return total;
}

/** The total that is exceeded with the chance `tail`, by Newton's method on the log survival, which is concave. */
function totalJump(tail: f64, expectedJumps: f64): f64 {
  const anyJump = -Math.expm1(-expectedJumps);
  if (!(tail < anyJump)) return 0;
  let size = expectedJumps + Math.log(anyJump / tail);
  for (let iteration = 0; iteration < 60; iteration++) {
    const chance = survival(size, expectedJumps);
    const change = (Math.log(chance / tail) * chance) / density;
    size = min(max(size + change, 0), 700);
    // Convergence is quadratic, so the error left is about the square of this.
    if (!(abs(change) > 1e-6)) break;
  }
  return size;
}

/** Normals at or below this give no jump. Most do, and cost one comparison. */
function noJumpThreshold(expectedJumps: f64): f64 {
  return -firstLane(quantile(both(-Math.expm1(-expectedJumps))));
}

function tailOf(normal: f64): f64 {
  return max(firstLane(cdf(both(-normal))), 1e-250);
}

/** Adds a step's jumps in one direction. `meanSize` is negative for jumps down. */
export function addJumps(count: i32, logReturn: Column, normal: Column, expectedJumps: f64, meanSize: f64): void {
  const threshold = noJumpThreshold(expectedJumps);
  for (let i = 0; i < count; i++) {
    const z = get(normal, i);
    if (z > threshold) set(logReturn, i, get(logReturn, i) + meanSize * totalJump(tailOf(z), expectedJumps));
  }
}

/** The same under each path's exponential tilt, which makes jumps 1/(1 − tilt·meanSize) times as common and as large. */
export function addTiltedJumps(
  count: i32,
  logReturn: Column,
  normal: Column,
  tilt: Column,
  expectedJumps: f64,
  meanSize: f64,
): void {
  let strongest: f64 = -Infinity;
  for (let i = 0; i < count; i++) strongest = max(strongest, get(tilt, i) * meanSize);
  const threshold = noJumpThreshold(expectedJumps / (1 - strongest));
  for (let i = 0; i < count; i++) {
    const z = get(normal, i);
    if (z <= threshold) continue;
    const boost = 1 / (1 - get(tilt, i) * meanSize);
    set(logReturn, i, get(logReturn, i) + boost * meanSize * totalJump(tailOf(z), boost * expectedJumps));
  }
}
