// The step of a local volatility: the log return grows by a quadratic in the normal, whose coefficients are read from
// a table over the log return.
import {
  Column,
  PAIR,
  above,
  add,
  both,
  bytes,
  choose,
  div,
  larger,
  mul,
  mulAdd,
  only,
  positivePart,
  read,
  readEach,
  root,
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

/** Adding this rounds to an integer, which then stands in the low bits. */
const ROUNDER: f64 = 6755399441055744;

/** Where each lane lies in the table, counted in cells. */
function positionOf(x: v128, centre: f64, width: f64, cells: f64): v128 {
  const distance = sub(x, both(centre));
  const position = mulAdd(div(distance, add(f64x2.abs(distance), both(width))), both(cells / 2), both(cells / 2));
  // In this order a NaN, as the padding may hold, becomes 0.
  return smaller(larger(both(0), position), both(cells - 1e-9));
}

/** Interpolates one coefficient, which for the first node stands at the address `table`. `cell` has the rounder added. */
function coefficientAt(table: usize, cell: v128, fraction: v128): v128 {
  const first = table + (i32x4.extract_lane(cell, 0) as usize) * NODE_BYTES;
  const second = table + (i32x4.extract_lane(cell, 2) as usize) * NODE_BYTES;
  const left = readEach(first, second);
  return mulAdd(fraction, sub(readEach(first + NODE_BYTES, second + NODE_BYTES), left), left);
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
  let i: usize = 0;
  do {
    const x = read(logReturn + i);
    const z = mul(read(normal + i), both(share));
    const position = positionOf(x, centre, width, cells);
    const whole = f64x2.floor(position);
    const cell = add(whole, both(ROUNDER));
    const fraction = sub(position, whole);
    const deviation = mulAdd(coefficientAt(table + 16, cell, fraction), z, coefficientAt(table + 8, cell, fraction));
    write(logReturn + i, mulAdd(deviation, z, add(add(x, both(drift)), coefficientAt(table, cell, fraction))));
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
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const x = read(logReturn + i);
    const position = positionOf(x, centre, width, cells);
    const whole = f64x2.floor(position);
    const cell = add(whole, both(ROUNDER));
    const fraction = sub(position, whole);
    const linear = coefficientAt(table + 8, cell, fraction);
    const quadratic = coefficientAt(table + 16, cell, fraction);
    const gap = sub(both(level), add(x, coefficientAt(table, cell, fraction)));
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
