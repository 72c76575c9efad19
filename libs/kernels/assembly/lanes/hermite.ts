// Cubic Hermite interpolation in a table of evenly spaced nodes. A node is a value and its slope for each spacing.
import { PAIR, add, both, mul, mulAdd, read, sub } from './arithmetic';

/** Adding this to a whole number leaves it in the low bits. */
const TO_LOW_BITS: f64 = 4503599627370496;

export function nodeAt(table: usize, index: i32): usize {
  return table + (index as usize) * PAIR;
}

/** `position` counts spacings from the first node. The nodes on both sides of it must exist. */
export function interpolate(table: usize, position: v128): v128 {
  const index = f64x2.floor(position);
  const bits = add(index, both(TO_LOW_BITS));
  const first = nodeAt(table, i32x4.extract_lane(bits, 0));
  const second = nodeAt(table, i32x4.extract_lane(bits, 2));
  const value = v128.shuffle<f64>(read(first), read(second), 0, 2);
  const slope = v128.shuffle<f64>(read(first), read(second), 1, 3);
  const rise = sub(v128.shuffle<f64>(read(first + PAIR), read(second + PAIR), 0, 2), value);
  const nextSlope = v128.shuffle<f64>(read(first + PAIR), read(second + PAIR), 1, 3);

  const t = sub(position, index);
  const bend = sub(rise, slope);
  const twist = sub(sub(nextSlope, rise), bend);
  return add(mulAdd(t, slope, value), mul(mul(t, t), mulAdd(t, twist, sub(bend, twist))));
}
