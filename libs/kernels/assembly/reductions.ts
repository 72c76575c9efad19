// Sums and extremes over the first `count` values of columns.
import {
  Column,
  PAIR,
  add,
  both,
  bytes,
  firstLane,
  get,
  larger,
  mulAdd,
  read,
  secondLane,
  square,
  sub,
} from './lanes/arithmetic';

function total(lanes: v128): f64 {
  return firstLane(lanes) + secondLane(lanes);
}

export function sum(count: i32, x: Column): f64 {
  let sums = both(0);
  for (let i: usize = 0; i < bytes(count & ~1); i += PAIR) sums = add(sums, read(x + i));
  return total(sums) + (count & 1 ? get(x, count - 1) : 0);
}

/** Σ |x| */
export function sumOfMagnitudes(count: i32, x: Column): f64 {
  let sums = both(0);
  for (let i: usize = 0; i < bytes(count & ~1); i += PAIR) sums = add(sums, f64x2.abs(read(x + i)));
  return total(sums) + (count & 1 ? abs(get(x, count - 1)) : 0);
}

export function dot(count: i32, x: Column, y: Column): f64 {
  let sums = both(0);
  for (let i: usize = 0; i < bytes(count & ~1); i += PAIR) sums = mulAdd(read(x + i), read(y + i), sums);
  return total(sums) + (count & 1 ? get(x, count - 1) * get(y, count - 1) : 0);
}

/** Σ (x − centre)² */
export function squaredDeviations(count: i32, x: Column, centre: f64): f64 {
  let sums = both(0);
  for (let i: usize = 0; i < bytes(count & ~1); i += PAIR) sums = add(sums, square(sub(read(x + i), both(centre))));
  const last = count & 1 ? get(x, count - 1) - centre : 0;
  return total(sums) + last * last;
}

export function countNonZero(count: i32, x: Column): i32 {
  let found = 0;
  for (let i = 0; i < count; i++) found += (get(x, i) !== 0) as i32;
  return found;
}

export function largest(count: i32, x: Column): f64 {
  let best = both(get(x, count - 1));
  for (let i: usize = 0; i < bytes(count & ~1); i += PAIR) best = larger(best, read(x + i));
  return max(firstLane(best), secondLane(best));
}

export function smallest(count: i32, x: Column): f64 {
  let best = both(-get(x, count - 1));
  for (let i: usize = 0; i < bytes(count & ~1); i += PAIR) best = larger(best, f64x2.neg(read(x + i)));
  return -max(firstLane(best), secondLane(best));
}
