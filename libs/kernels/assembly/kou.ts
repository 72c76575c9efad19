// The total of a Poisson number of exponential jumps, as an increasing function of one normal.
import { Column, both, firstLane, get, set, write } from './lanes/arithmetic';
import { cdf } from './lanes/gaussian';
import { interpolate, nodeAt } from './lanes/hermite';
import {
  JumpTable,
  TABLE_NODES,
  TOTALS,
  expectedJumpsOf,
  jumpTable,
  nextAbove,
  noJumpThreshold,
} from './lanes/jump-tables';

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

function tailOf(normal: f64): f64 {
  return max(firstLane(cdf(both(-normal))), 1e-250);
}

/** This spacing keeps a total within about 1e-7 mean jumps of the exact one. */
const NODES_PER_UNIT: f64 = 16;
/** With many jumps the table starts here, since below it Φ(−z) is too near 1 to give a smooth curve. */
const LOWEST_NODE: f64 = -5;

/** Finds the total and its slope at a node, unless an earlier draw has. */
function ensureNode(node: usize, normal: f64, expectedJumps: f64): void {
  if (get(node, 1) > 0) return;
  const size = totalJump(tailOf(normal), expectedJumps);
  survival(size, expectedJumps);
  const normalDensity = Math.exp(-0.5 * normal * normal) / Math.sqrt(2 * Math.PI);
  write(node, f64x2(size, normalDensity / (density * NODES_PER_UNIT)));
}

/** The total for a normal: from the table, which starts where jumps do, and by exact inversion outside it. */
function totalOf(normal: f64, table: JumpTable): f64 {
  const threshold = noJumpThreshold(table);
  if (!(normal > threshold)) return 0;
  const expectedJumps = expectedJumpsOf(table);
  const origin = max(threshold, LOWEST_NODE);
  const position = (normal - origin) * NODES_PER_UNIT;
  if (!(position >= 0 && position < TABLE_NODES - 1 && normal < 30)) return totalJump(tailOf(normal), expectedJumps);
  const index = position as i32;
  ensureNode(nodeAt(table, index), origin + index / NODES_PER_UNIT, expectedJumps);
  ensureNode(nodeAt(table, index + 1), origin + (index + 1) / NODES_PER_UNIT, expectedJumps);
  return firstLane(interpolate(table, both(position)));
}

/** Adds a step's jumps in one direction. `meanSize` is negative for jumps down. */
export function addJumps(count: i32, logReturn: Column, normal: Column, expectedJumps: f64, meanSize: f64): void {
  const table = jumpTable(TOTALS, expectedJumps);
  const threshold = noJumpThreshold(table);
  for (let i = nextAbove(count, normal, threshold, 0); i < count; i = nextAbove(count, normal, threshold, i + 1))
    set(logReturn, i, get(logReturn, i) + meanSize * totalOf(get(normal, i), table));
}
