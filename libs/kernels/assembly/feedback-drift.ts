// Importance sampling with a drift that depends on where each path is.
import { add, both, bytes, Column, mul, mulAdd, PAIR, read, write } from './lanes/arithmetic';

/** Shifts each normal by drift·scale. Adds the result times `scale` to the position, and log dQ/dP to `logRatio`. */
export function driftNormals(
  count: i32,
  normal: Column,
  position: Column,
  logRatio: Column,
  drift: Column,
  scale: f64,
): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const z = read(normal + i);
    const by = mul(read(drift + i), both(scale));
    write(logRatio + i, add(read(logRatio + i), mul(by, mulAdd(by, both(0.5), z))));
    write(normal + i, add(z, by));
    write(position + i, mulAdd(add(z, by), both(scale), read(position + i)));
  }
}
