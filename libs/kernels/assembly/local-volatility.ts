// The step of a local volatility: the log return grows by a quadratic in the normal, whose coefficients are read from
// a table over the log return.
import {
  above,
  add,
  both,
  bytes,
  choose,
  Column,
  div,
  larger,
  mul,
  mulAdd,
  only,
  PAIR,
  positivePart,
  read,
  readEach,
  root,
  ROUNDER,
  smaller,
  square,
  sub,
  write,
} from './lanes/arithmetic';
import { cdf } from './lanes/gaussian';

/**
 * The table has `cells` + 1 nodes, each with the constant, the linear and the quadratic coefficient. They are evenly
 * spaced in d ÷ (width + |d|), where d is the distance from the centre, so that they cover every log return.
 */
const NODE_BYTES: usize = 24;

/** Writes where each log return lies in the table, counted in cells. A pass of its own hides the division's latency. */
function writePositions(count: i32, out: Column, logReturn: Column, centre: f64, width: f64, cells: f64): void {
  const centres = both(centre);
  const widths = both(width);
  const half = both(cells / 2);
  const last = both(cells - 1e-9);
  let i: usize = 0;
  do {
    const distance = sub(read(logReturn + i), centres);
    const position = mulAdd(div(distance, add(f64x2.abs(distance), widths)), half, half);
    // In this order a NaN, as the padding may hold, becomes 0.
    write(out + i, smaller(larger(both(0), position), last));
  } while ((i += PAIR) < bytes(count));
}

/** Interpolates one coefficient, which for the first node stands at the address `table`. */
function coefficientAt(table: usize, position: v128): v128 {
  const whole = f64x2.floor(position);
  const cell = add(whole, both(ROUNDER));
  const first = table + (i32x4.extract_lane(cell, 0) as usize) * NODE_BYTES;
  const second = table + (i32x4.extract_lane(cell, 2) as usize) * NODE_BYTES;
  return between(readEach(first, second), readEach(first + NODE_BYTES, second + NODE_BYTES), sub(position, whole));
}

function between(left: v128, right: v128, fraction: v128): v128 {
  return mulAdd(fraction, sub(right, left), left);
}

function firstLanes(a: v128, b: v128): v128 {
  return f64x2.shuffle(a, b, 0, 2);
}

function secondLanes(a: v128, b: v128): v128 {
  return f64x2.shuffle(a, b, 1, 3);
}

/** `share` weighs the normal: 1, or 0 to take the step as if it were 0. The variance is that of the step's middle. */
export function stepLocalVolatility(
  count: i32,
  logReturn: Column,
  normal: Column,
  share: f64,
  stepVariance: Column,
  drift: f64,
  table: Column,
  centre: f64,
  width: f64,
  cells: f64,
): void {
  // Each step has another table, so most of it is out of the cache. Reading its middle in order fetches it at once.
  const quarter = (cells as usize) * (NODE_BYTES / 4);
  for (let at = table + quarter; at < table + 3 * quarter; at += 64) store<f64>(stepVariance, load<f64>(at));
  writePositions(count, stepVariance, logReturn, centre, width, cells);
  const shares = both(share);
  const drifts = both(drift);
  let i: usize = 0;
  do {
    const position = read(stepVariance + i);
    const whole = f64x2.floor(position);
    const fraction = sub(position, whole);
    const cell = add(whole, both(ROUNDER));
    const first = table + (i32x4.extract_lane(cell, 0) as usize) * NODE_BYTES;
    const second = table + (i32x4.extract_lane(cell, 2) as usize) * NODE_BYTES;

    // A cell's two nodes are three pairs, which take half the loads of `coefficientAt`.
    const a1 = v128.load(first);
    const a2 = v128.load(second);
    const b1 = v128.load(first, 16);
    const b2 = v128.load(second, 16);
    const c1 = v128.load(first, 32);
    const c2 = v128.load(second, 32);
    const constant = between(firstLanes(a1, a2), secondLanes(b1, b2), fraction);
    const linear = between(secondLanes(a1, a2), firstLanes(c1, c2), fraction);
    const quadratic = between(firstLanes(b1, b2), secondLanes(c1, c2), fraction);

    const z = mul(read(normal + i), shares);
    const deviation = mulAdd(quadratic, z, linear);
    write(logReturn + i, mulAdd(deviation, z, add(add(read(logReturn + i), drifts), constant)));
    write(stepVariance + i, square(deviation));
  } while ((i += PAIR) < bytes(count));
}

/** The chance that the step ends above (side 1) or below (side −1) a level, if its normal is known + unknown·z. */
export function localVolatilityChance(
  count: i32,
  out: Column,
  logReturn: Column,
  known: Column,
  unknown: f64,
  level: f64,
  side: f64,
  table: Column,
  centre: f64,
  width: f64,
  cells: f64,
): void {
  writePositions(count, out, logReturn, centre, width, cells);
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const x = read(logReturn + i);
    const position = read(out + i);
    const linear = coefficientAt(table + 8, position);
    const quadratic = coefficientAt(table + 16, position);
    const gap = sub(both(level), add(x, coefficientAt(table, position)));
    const discriminant = mulAdd(mul(gap, quadratic), both(4), square(linear));

    // The step crosses the level at the root gap ÷ half. It crosses back at the far root −half ÷ quadratic, beyond which
    // it lies on the side to which it curves.
    const half = mul(add(linear, root(positivePart(discriminant))), both(0.5));
    const chance = cdf(mul(sub(read(known + i), div(gap, half)), both(side / unknown)));
    const curvesIn = above(mul(quadratic, both(side)), both(0));
    const farRoot = div(mulAdd(quadratic, read(known + i), half), larger(f64x2.abs(quadratic), both(1e-100)));
    const beyond = cdf(div(farRoot, both(-unknown)));
    const crossing = choose(curvesIn, add(chance, beyond), positivePart(sub(chance, beyond)));
    write(out + i, choose(above(discriminant, both(0)), crossing, only(curvesIn, both(1))));
  }
}

/** Beyond this a normal has no chance at all. */
const FARTHEST: f64 = 39;

/**
 * Writes the normal at which the step reaches a level. Far out the quadratic turns back, which no path does, so it is
 * taken to stay beyond a level that it has passed.
 */
export function localVolatilityCrossing(
  count: i32,
  out: Column,
  logReturn: Column,
  level: f64,
  table: Column,
  centre: f64,
  width: f64,
  cells: f64,
): void {
  writePositions(count, out, logReturn, centre, width, cells);
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const position = read(out + i);
    const linear = coefficientAt(table + 8, position);
    const gap = sub(both(level), add(read(logReturn + i), coefficientAt(table, position)));
    const discriminant = mulAdd(mul(gap, coefficientAt(table + 16, position)), both(4), square(linear));
    const half = mul(add(linear, root(positivePart(discriminant))), both(0.5));
    const normal = div(gap, choose(above(discriminant, both(0)), half, both(1e-100)));
    write(out + i, larger(smaller(normal, both(FARTHEST)), both(-FARTHEST)));
  }
}
