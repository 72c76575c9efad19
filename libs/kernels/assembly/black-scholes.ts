import { Column, PAIR, TINY, add, both, bytes, larger, mulAdd, read, write } from './lanes/arithmetic';
import { log } from './lanes/elementary';

/** The exact step: the log return grows by drift + shock·z. */
export function stepLognormal(count: i32, logReturn: Column, normal: Column, drift: f64, shock: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    write(logReturn + i, add(read(logReturn + i), mulAdd(read(normal + i), both(shock), both(drift))));
  }
}

/** Euler's and Milstein's steps: the spot is multiplied by growth + shock·z + curvature·z², and absorbed near 0. */
export function stepPolynomial(
  count: i32,
  logReturn: Column,
  normal: Column,
  growth: f64,
  shock: f64,
  curvature: f64,
): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const z = read(normal + i);
    const factor = mulAdd(z, mulAdd(z, both(curvature), both(shock)), both(growth));
    write(logReturn + i, add(read(logReturn + i), log(larger(factor, both(TINY)))));
  }
}
