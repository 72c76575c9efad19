// Barriers on the log return. An absent barrier is a very distant one.
import { stepLognormal } from './black-scholes';
import {
  Column,
  PAIR,
  add,
  both,
  bytes,
  larger,
  mulAdd,
  positivePart,
  read,
  smaller,
  sub,
  write,
} from './lanes/arithmetic';

/** Adds each path's distance outside the corridor to its total. */
export function addBreach(count: i32, breach: Column, logReturn: Column, lower: f64, upper: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    write(breach + i, add(read(breach + i), distanceOutside(read(logReturn + i), lower, upper)));
  }
}

/** `stepLognormal` and then `addBreach`, to the same bits. They do so little that a second pass costs as much again. */
export function stepAndAddBreach(
  count: i32,
  breach: Column,
  logReturn: Column,
  normal: Column,
  drift: f64,
  shock: f64,
  lower: f64,
  upper: f64,
): void {
  // Two pairs a turn, since the loop's own instructions are a good part of so short a body.
  let i: usize = 0;
  for (; i + PAIR < bytes(count); i += 2 * PAIR) {
    const x = add(read(logReturn + i), mulAdd(read(normal + i), both(shock), both(drift)));
    const y = add(v128.load(logReturn + i, PAIR), mulAdd(v128.load(normal + i, PAIR), both(shock), both(drift)));
    write(logReturn + i, x);
    v128.store(logReturn + i, y, PAIR);
    write(breach + i, add(read(breach + i), distanceOutside(x, lower, upper)));
    v128.store(breach + i, add(v128.load(breach + i, PAIR), distanceOutside(y, lower, upper)), PAIR);
  }
  const left = count - ((i >> 3) as i32);
  if (left <= 0) return;
  stepLognormal(left, logReturn + i, normal + i, drift, shock);
  addBreach(left, breach + i, logReturn + i, lower, upper);
}

function distanceOutside(x: v128, lower: f64, upper: f64): v128 {
  return positivePart(larger(sub(both(lower), x), sub(x, both(upper))));
}

/** Keeps each path's least distance from a barrier, which is negative once it has passed one. */
export function lowerClearance(count: i32, clearance: Column, logReturn: Column, lower: f64, upper: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const x = read(logReturn + i);
    write(clearance + i, smaller(read(clearance + i), smaller(sub(x, both(lower)), sub(both(upper), x))));
  }
}
