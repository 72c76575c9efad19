import { Column, PAIR, both, bytes, mul, mulAdd, read, sub, write } from './lanes/arithmetic';

/**
 * Turns fresh normals into the next increments of Brownian bridges, whose last `left` increments must sum to `rest`.
 * Adds each increment, times `linear` and `quadratic`, to two running sums.
 */
export function stepBridge(
  count: i32,
  normal: Column,
  rest: Column,
  left: f64,
  linearSum: Column,
  linear: f64,
  quadraticSum: Column,
  quadratic: f64,
): void {
  const share = both(1 / left);
  const spread = both(Math.sqrt(1 - 1 / left));
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const increment = mulAdd(read(rest + i), share, mul(read(normal + i), spread));
    write(normal + i, increment);
    write(rest + i, sub(read(rest + i), increment));
    write(linearSum + i, mulAdd(increment, both(linear), read(linearSum + i)));
    write(quadraticSum + i, mulAdd(increment, both(quadratic), read(quadraticSum + i)));
  }
}
