import { Column, PAIR, both, bytes, mulAdd, read, root, smaller, positivePart, write } from './lanes/arithmetic';

/** Shifts each normal by tilt·scale, and adds scale·normal to the gain, on which the likelihood ratio depends. */
export function tiltNormals(count: i32, normal: Column, gain: Column, tilt: Column, scale: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const shifted = mulAdd(read(tilt + i), read(scale + i), read(normal + i));
    write(normal + i, shifted);
    write(gain + i, mulAdd(shifted, read(scale + i), read(gain + i)));
  }
}

/** out = √min(slope·variance⁺ + floor, cap) */
export function volatilityScale(count: i32, out: Column, variance: Column, slope: f64, floor: f64, cap: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    write(out + i, root(smaller(mulAdd(positivePart(read(variance + i)), both(slope), both(floor)), both(cap))));
  }
}
