// Element-wise arithmetic on the first `count` values of columns. `out` may be one of the inputs.
import {
  Column,
  Indices,
  PAIR,
  TINY,
  above,
  add,
  below,
  both,
  bytes,
  choose,
  div,
  firstLane,
  get,
  getIndex,
  larger,
  mul,
  mulAdd,
  only,
  read,
  readEach,
  root,
  secondLane,
  set,
  smaller,
  square,
  sub,
  write,
} from './lanes/arithmetic';
import { exp, log, quartic } from './lanes/elementary';
import { cdf, quantile } from './lanes/gaussian';

export function fill(count: i32, out: Column, value: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, both(value));
}

/** Fills the values from `first` up to `end` alone, and never the padding. */
export function fillRange(end: i32, out: Column, first: i32, value: f64): void {
  let i = first;
  for (; i + 1 < end; i += 2) write(out + bytes(i), both(value));
  if (i < end) set(out, i, value);
}

export function copy(count: i32, out: Column, x: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, read(x + i));
}

/** out = scale·x + shift */
export function affine(count: i32, out: Column, x: Column, scale: f64, shift: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, mulAdd(read(x + i), both(scale), both(shift)));
}

/** out += scale·x */
export function addScaled(count: i32, out: Column, x: Column, scale: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, mulAdd(read(x + i), both(scale), read(out + i)));
}

/** out += x − y */
export function addDifference(count: i32, out: Column, x: Column, y: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, add(read(out + i), sub(read(x + i), read(y + i))));
}

/** out = a·x + b·y */
export function combine(count: i32, out: Column, x: Column, a: f64, y: Column, b: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR)
    write(out + i, mulAdd(read(x + i), both(a), mul(read(y + i), both(b))));
}

/** out += a·x + b·y */
export function addCombination(count: i32, out: Column, x: Column, a: f64, y: Column, b: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR)
    write(out + i, mulAdd(read(x + i), both(a), mulAdd(read(y + i), both(b), read(out + i))));
}

/** out = x·y */
export function multiply(count: i32, out: Column, x: Column, y: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, mul(read(x + i), read(y + i)));
}

/** out += x·y */
export function addProduct(count: i32, out: Column, x: Column, y: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, mulAdd(read(x + i), read(y + i), read(out + i)));
}

export function maximum(count: i32, out: Column, x: Column, y: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, larger(read(x + i), read(y + i)));
}

export function minimum(count: i32, out: Column, x: Column, y: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, smaller(read(x + i), read(y + i)));
}

export function atLeast(count: i32, out: Column, x: Column, floor: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, larger(read(x + i), both(floor)));
}

export function atMost(count: i32, out: Column, x: Column, cap: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, smaller(read(x + i), both(cap)));
}

export function absolute(count: i32, out: Column, x: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, f64x2.abs(read(x + i)));
}

/** out = 1 where x > threshold, and 0 elsewhere */
export function exceeds(count: i32, out: Column, x: Column, threshold: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR)
    write(out + i, only(above(read(x + i), both(threshold)), both(1)));
}

/** out = x where the condition is positive, and y elsewhere */
export function where(count: i32, out: Column, condition: Column, x: Column, y: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR)
    write(out + i, choose(above(read(condition + i), both(0)), read(x + i), read(y + i)));
}

export function squareRoots(count: i32, out: Column, x: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, root(read(x + i)));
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

export function exponentials(count: i32, out: Column, x: Column): void {
  let i: usize = 0;
  do write(out + i, exp(read(x + i)));
  while ((i += PAIR) < bytes(count));
}

/** out += scale·exp(x) */
export function addExponentials(count: i32, out: Column, x: Column, scale: f64): void {
  let i: usize = 0;
  do write(out + i, add(read(out + i), mul(exp(read(x + i)), both(scale))));
  while ((i += PAIR) < bytes(count));
}

/** x = exp(x − top), and total += that. It stops at e⁻¹⁰⁰, since products of subnormal numbers are very slow. */
export function addRelativeExponentials(count: i32, total: Column, x: Column, top: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const term = exp(larger(sub(read(x + i), read(top + i)), both(-100)));
    write(x + i, term);
    write(total + i, add(read(total + i), term));
  }
}

/** Gives about −691 at and below 0. */
export function logarithms(count: i32, out: Column, x: Column): void {
  let i: usize = 0;
  do write(out + i, log(larger(read(x + i), both(TINY))));
  while ((i += PAIR) < bytes(count));
}

/** out += log(after ÷ before), or out = `atZero` where `after` is 0. It is quickest where the two are close. */
export function addLogRatios(count: i32, out: Column, after: Column, before: Column, atZero: f64): void {
  let i: usize = 0;
  do {
    const a = read(after + i);
    const b = read(before + i);
    // log(a ÷ b) = 2 atanh s, and for |s| < 1/16 six terms of its series leave less than 1e-16.
    const s = div(sub(a, b), add(a, b));
    const s2 = square(s);
    const series = mul(s, mulAdd(s2, quartic(s2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11), both(2)));
    const isClose = below(s2, both(1.0 / 256));
    let sum = add(read(out + i), series);
    if (!i64x2.all_true(isClose)) {
      const far = add(read(out + i), log(larger(div(a, b), both(TINY))));
      sum = choose(isClose, sum, choose(above(a, both(0)), far, both(atZero)));
    }
    write(out + i, sum);
  } while ((i += PAIR) < bytes(count));
}

export function normalCdfs(count: i32, out: Column, x: Column): void {
  let i: usize = 0;
  do write(out + i, cdf(read(x + i)));
  while ((i += PAIR) < bytes(count));
}

export function normalQuantiles(count: i32, out: Column, x: Column): void {
  let i: usize = 0;
  do write(out + i, quantile(read(x + i)));
  while ((i += PAIR) < bytes(count));
}

/** out[i] = x[first + i·stride]. Returns their sum, with that of one more if the count is odd. */
export function everyNth(count: i32, out: Column, x: Column, first: i32, stride: i32): f64 {
  let sum = both(0);
  for (let i: usize = 0, from = x + bytes(first); i < bytes(count); i += PAIR, from += bytes(2 * stride)) {
    const pair = readEach(from, from + bytes(stride));
    write(out + i, pair);
    sum = add(sum, pair);
  }
  return firstLane(sum) + secondLane(sum);
}

/** out[i] = x[indices[i]]. Here `out` may be `x` only if the indices increase. */
export function gather(count: i32, out: Column, x: Column, indices: Indices): void {
  for (let i = 0; i < count; i++) set(out, i, get(x, getIndex(indices, i)));
}
