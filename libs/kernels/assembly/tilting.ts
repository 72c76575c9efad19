import {
  Column,
  PAIR,
  TINY,
  above,
  add,
  both,
  bytes,
  choose,
  larger,
  mulAdd,
  read,
  root,
  smaller,
  positivePart,
  sub,
  write,
} from './lanes/arithmetic';
import { exp, log } from './lanes/elementary';
import { largest } from './reductions';

/** Shifts each normal by tilt·scale, and adds scale·normal to the statistic, on which the likelihood ratio depends. */
export function tiltNormals(count: i32, normal: Column, statistic: Column, tilt: Column, scale: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const shifted = mulAdd(read(tilt + i), read(scale + i), read(normal + i));
    write(normal + i, shifted);
    write(statistic + i, mulAdd(shifted, read(scale + i), read(statistic + i)));
  }
}

/** out = √min(slope·variance⁺ + floor, cap) */
export function volatilityScale(count: i32, out: Column, variance: Column, slope: f64, floor: f64, cap: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    write(out + i, root(smaller(mulAdd(positivePart(read(variance + i)), both(slope), both(floor)), both(cap))));
  }
}

/** out = size·exp(logWeight) ÷ the largest such term, which keeps it in range. Returns the log of that term. */
export function relativeTerms(count: i32, out: Column, size: Column, logWeight: Column): f64 {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const logTerm = add(log(larger(read(size + i), both(TINY))), read(logWeight + i));
    write(out + i, choose(above(read(size + i), both(0)), logTerm, both(-1e300)));
  }
  const top = largest(count, out);
  for (let i: usize = 0; i < bytes(count); i += PAIR) write(out + i, exp(sub(read(out + i), both(top))));
  return top;
}
