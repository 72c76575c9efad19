// Low-discrepancy points, and normals that are built from others.
import { Column, Indices, PAIR, both, bytes, getIndex, mul, mulAdd, read, set, sub, write } from './lanes/arithmetic';
import { tabulatedQuantile } from './lanes/quantile-table';

const TWO_TO_32: f64 = 4294967296;

/** One coordinate of Sobol' points `first` onwards, in Gray-code order, with the digits of `shift` added modulo 2. */
export function sobolCoordinates(count: i32, out: Column, directions: Indices, first: i32, shift: f64): void {
  const leading = Math.floor(shift * TWO_TO_32);
  const trailing = shift * TWO_TO_32 - leading;
  let digits = leading as u32;
  for (let gray = first ^ (first >> 1); gray !== 0; gray &= gray - 1) digits ^= getIndex(directions, ctz(gray));
  for (let i = 0; i < count; i++) {
    set(out, i, ((digits as f64) + trailing) * (1 / TWO_TO_32));
    digits ^= getIndex(directions, ctz(first + i + 1));
  }
}

/** Turns uniforms into normals of this standard deviation, to about 1e-9. */
export function uniformsToNormals(count: i32, values: Column, deviation: f64): void {
  let i: usize = 0;
  do write(values + i, mul(tabulatedQuantile(read(values + i)), both(deviation)));
  while ((i += PAIR) < bytes(count));
}

/** Given the total of `whole` normals, turns a fresh normal into the sum of the first `part`, and leaves the rest in `total`. */
export function splitNormalSum(count: i32, normal: Column, total: Column, part: f64, whole: f64): void {
  const share = both(part / whole);
  const spread = both(Math.sqrt((part * (whole - part)) / whole));
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const first = mulAdd(read(total + i), share, mul(read(normal + i), spread));
    write(normal + i, first);
    write(total + i, sub(read(total + i), first));
  }
}
