// Short names for arithmetic on two doubles at once.

/** The address of an array of doubles, padded to an even length. Kernels may write the padding. */
export type Column = usize;
/** The address of an array of 32-bit integers. */
export type Indices = usize;

/**
 * Bytes in a pair of doubles: the stride of every kernel's loop. The costliest kernels test for the end at the bottom,
 * since V8 builds constants outside a loop only if its body is sure to run.
 */
export const PAIR: usize = 16;

export function bytes(count: i32): usize {
  return (count as usize) << 3;
}

export function get(column: Column, index: i32): f64 {
  return load<f64>(column + bytes(index));
}

export function set(column: Column, index: i32, value: f64): void {
  store<f64>(column + bytes(index), value);
}

export function getIndex(indices: Indices, position: i32): i32 {
  return load<i32>(indices + ((position as usize) << 2));
}

export function setIndex(indices: Indices, position: i32, value: i32): void {
  store<i32>(indices + ((position as usize) << 2), value);
}

export function read(address: usize): v128 {
  return v128.load(address);
}

export function write(address: usize, value: v128): void {
  v128.store(address, value);
}

/** One double from each of two addresses. */
export function readEach(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

export function writeEach(first: usize, second: usize, value: v128): void {
  v128.store64_lane(first, value, 0);
  v128.store64_lane(second, value, 1);
}

export function both(value: f64): v128 {
  return f64x2.splat(value);
}

export function firstLane(x: v128): f64 {
  return f64x2.extract_lane(x, 0);
}

export function secondLane(x: v128): f64 {
  return f64x2.extract_lane(x, 1);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

export function smaller(a: v128, b: v128): v128 {
  return f64x2.pmin(a, b);
}

export function larger(a: v128, b: v128): v128 {
  return f64x2.pmax(a, b);
}

export function below(a: v128, b: v128): v128 {
  return f64x2.lt(a, b);
}

export function above(a: v128, b: v128): v128 {
  return f64x2.gt(a, b);
}

export function root(x: v128): v128 {
  return f64x2.sqrt(x);
}

export function square(x: v128): v128 {
  return f64x2.mul(x, x);
}

export function positivePart(x: v128): v128 {
  return f64x2.pmax(x, both(0));
}

/** a·b + c, rounded twice: a fused instruction would not give the same bits everywhere. */
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

export function choose(mask: v128, ifSet: v128, otherwise: v128): v128 {
  return v128.bitselect(ifSet, otherwise, mask);
}

/** `value` where the mask is set, and 0 elsewhere. */
export function only(mask: v128, value: v128): v128 {
  return v128.and(mask, value);
}

/** Stands in for 0 as a divisor or under a logarithm. */
export const TINY: f64 = 1e-300;

/** Adding this rounds to an integer, which then stands in the low bits. */
export const ROUNDER: f64 = 6755399441055744;
