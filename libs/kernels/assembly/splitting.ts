// Scores that rank unfinished paths, and the search for paths that beat their own best.
import {
  Column,
  Indices,
  PAIR,
  TINY,
  above,
  add,
  both,
  bytes,
  choose,
  div,
  larger,
  mul,
  mulAdd,
  read,
  root,
  setIndex,
  smaller,
  sub,
  write,
} from './lanes/arithmetic';
import { log } from './lanes/elementary';
import { cdf } from './lanes/gaussian';

/** Lists the positions at which x > y, in order, and returns how many there are. `out` needs one spare place. */
export function findAbove(count: i32, out: Indices, x: Column, y: Column): i32 {
  let found = 0;
  for (let i = 0; i < count; i += 2) {
    const lanes = i64x2.bitmask(above(read(x + bytes(i)), read(y + bytes(i))));
    if (lanes === 0) continue;
    setIndex(out, found, i);
    found += lanes & 1;
    setIndex(out, found, i + 1);
    found += (lanes >> 1) & ((i + 1 < count) as i32);
  }
  return found;
}

/** out = x ÷ √variance */
export function standardise(count: i32, out: Column, x: Column, variance: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR)
    write(out + i, div(read(x + i), root(larger(read(variance + i), both(TINY)))));
}

/**
 * The logarithm of a rough chance that a Brownian motion with this variance and drift ahead of it stays between the
 * barriers and ends between `endLower` and `endUpper`. Staying costs `decay` for each unit of variance.
 */
export function logStayingChance(
  count: i32,
  out: Column,
  logReturn: Column,
  variance: Column,
  drift: f64,
  lower: f64,
  upper: f64,
  endLower: f64,
  endUpper: f64,
  decay: f64,
): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const x = read(logReturn + i);
    const v = larger(read(variance + i), both(TINY));
    const perDeviation = div(both(1), root(v));
    const aboveLower = mul(add(x, both(drift - endLower)), perDeviation);
    const belowUpper = mul(sub(both(endUpper - drift), x), perDeviation);
    // Taken in the lower tail, where the difference keeps its digits.
    const ends = sub(cdf(smaller(aboveLower, belowUpper)), cdf(f64x2.neg(larger(aboveLower, belowUpper))));

    const perReach = larger(perDeviation, both(2 / (upper - lower)));
    const stays = mul(escapes(mul(sub(x, both(lower)), perReach)), escapes(mul(sub(both(upper), x), perReach)));
    write(out + i, mulAdd(v, both(-decay), log(larger(mul(ends, stays), both(TINY)))));
  }
}

/** Roughly the chance to escape a barrier so many deviations away. Never 0: a path may cross it between dates. */
function escapes(deviations: v128): v128 {
  return larger(smaller(deviations, both(1)), both(0.01));
}

/** Writes −∞ where the condition is positive. */
export function ruleOut(count: i32, out: Column, condition: Column): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR)
    write(out + i, choose(above(read(condition + i), both(0)), both(-Infinity), read(out + i)));
}
