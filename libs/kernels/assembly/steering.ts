// Importance sampling with a drift that depends on where each path is.
import {
  Column,
  PAIR,
  TINY,
  add,
  both,
  bytes,
  div,
  larger,
  mul,
  mulAdd,
  read,
  root,
  sub,
  write,
} from './lanes/arithmetic';
import { exp } from './lanes/elementary';

/** Shifts each normal by drift·scale. Adds the result times `scale` to the position, and log dQ/dP to `logRatio`. */
export function steerNormals(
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

/** x = exp(x − top), and total += that. It stops at e⁻¹⁰⁰, since products of subnormal numbers are very slow. */
export function addRelativeExponentials(count: i32, total: Column, x: Column, top: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const term = exp(larger(sub(read(x + i), read(top + i)), both(-100)));
    write(x + i, term);
    write(total + i, add(read(total + i), term));
  }
}

/** out = numerator ÷ x, for positive x */
export function reciprocals(count: i32, out: Column, x: Column, numerator: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, div(both(numerator), read(x + i)));
}

/** out = numerator ÷ √x, which stays finite at 0 */
export function reciprocalRoots(count: i32, out: Column, x: Column, numerator: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR)
    write(out + i, div(both(numerator), root(larger(read(x + i), both(TINY)))));
}
