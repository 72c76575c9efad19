// A Poisson number of normal jumps. One normal gives their number, as an increasing function, and another their total.
import { Column, both, firstLane, get, set, write } from './lanes/arithmetic';
import { quantile } from './lanes/gaussian';
import { nodeAt } from './lanes/hermite';
import {
  COUNTS,
  JumpTable,
  TABLE_NODES,
  expectedJumpsOf,
  jumpTable,
  nextAbove,
  noJumpThreshold,
} from './lanes/jump-tables';
import { largest } from './reductions';

/** The quantile function ends a little beyond this. */
const FURTHEST_NORMAL: f64 = 36;

function logFactorial(n: f64): f64 {
  let product: f64 = 1;
  // Stirling's series is exact to about 1e-12 from here on.
  for (; n < 20; n++) product *= n + 1;
  const series = (1.0 / 12 - (1.0 / 360 - 1 / (1260 * n * n)) / (n * n)) / n;
  return (n + 0.5) * Math.log(n) - n + 0.5 * Math.log(2 * Math.PI) + series - Math.log(product);
}

/** The normal above which more than n jumps come. It sums the smaller tail, which keeps its relative accuracy. */
function findThreshold(n: f64, expected: f64): f64 {
  const isUpper = n + 1 > expected;
  let k = isUpper ? n + 1 : n;
  let chance = Math.exp(k * Math.log(expected) - expected - logFactorial(k));
  let tail: f64 = 0;
  while (chance > tail * 1e-16) {
    tail += chance;
    chance *= isUpper ? expected / ++k : k-- / expected;
  }
  const normal = firstLane(quantile(both(tail)));
  return isUpper ? -normal : normal;
}

/** A node holds a threshold and its n + 1, since numbers beyond the table wrap round. */
function threshold(n: i32, table: JumpTable): f64 {
  const node = nodeAt(table, n & (TABLE_NODES - 1));
  if (get(node, 1) !== n + 1) write(node, f64x2(findThreshold(n, expectedJumpsOf(table)), n + 1));
  return get(node, 0);
}

/** For a normal that gives at least one. The search starts from the normal approximation. */
function countJumps(normal: f64, table: JumpTable): i32 {
  const expected = expectedJumpsOf(table);
  const z = max(min(normal, FURTHEST_NORMAL), -FURTHEST_NORMAL);
  let n = max((expected + z * Math.sqrt(expected)) as i32, 1);
  while (z > threshold(n, table)) n++;
  while (n > 0 && z <= threshold(n - 1, table)) n--;
  return n;
}

/** Adds a step's jumps: n of them total n·mean + √n·deviation × the size's normal. */
export function addNormalJumps(
  count: i32,
  logReturn: Column,
  normal: Column,
  sizeNormal: Column,
  expectedJumps: f64,
  mean: f64,
  deviation: f64,
): void {
  const table = jumpTable(COUNTS, expectedJumps);
  const least = noJumpThreshold(table);
  for (let i = nextAbove(count, normal, least, 0); i < count; i = nextAbove(count, normal, least, i + 1)) {
    const n = countJumps(get(normal, i), table) as f64;
    set(logReturn, i, get(logReturn, i) + n * mean + Math.sqrt(n) * deviation * get(sizeNormal, i));
  }
}

/**
 * Lets each normal draw a number of jumps at 1 + excessRate times the usual rate, and then moves it to where it draws that
 * number at the usual one. Adds the number to `total`, and writes its square root.
 */
export function tiltCounts(
  count: i32,
  normal: Column,
  root: Column,
  total: Column,
  excessRate: Column,
  expectedJumps: f64,
): void {
  const noJump = noJumpThreshold(jumpTable(COUNTS, expectedJumps)) - 1;
  const least = noJumpThreshold(jumpTable(COUNTS, (1 + largest(count, excessRate)) * expectedJumps));
  for (let i = 0; i < count; i++) {
    const z = get(normal, i);
    const n = z > least ? countAt(z, (1 + get(excessRate, i)) * expectedJumps) : 0;
    set(normal, i, n > 0 ? normalOf(n, jumpTable(COUNTS, expectedJumps)) : noJump);
    set(root, i, n > 0 ? Math.sqrt(n) : 0);
    if (n > 0) set(total, i, get(total, i) + n);
  }
}

function countAt(normal: f64, expectedJumps: f64): i32 {
  const table = jumpTable(COUNTS, expectedJumps);
  return normal > noJumpThreshold(table) ? countJumps(normal, table) : 0;
}

/** One that draws n jumps. */
function normalOf(n: i32, table: JumpTable): f64 {
  return (threshold(n - 1, table) + threshold(n, table)) / 2;
}
