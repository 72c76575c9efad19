import {
  above,
  add,
  both,
  bytes,
  choose,
  Column,
  div,
  getIndex,
  Indices,
  larger,
  mul,
  mulAdd,
  only,
  PAIR,
  positivePart,
  read,
  readEach,
  root,
  setIndex,
  smaller,
  sub,
  TINY,
  write,
  writeEach,
} from './lanes/arithmetic';
import { exp, log } from './lanes/elementary';
import { cdf, quantile } from './lanes/gaussian';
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

/**
 * Tilts the normals that draw a step's jumps. One above its `threshold` is a hit: it becomes the normal of the mean `shift`
 * whose tail is `tailRatio` times its own, and is added to `sum`. The others go no higher than `noJump`. Hits are few, so
 * they are listed in `places`, which has room for count + 2, and transformed together.
 */
export function tiltJumps(
  count: i32,
  normal: Column,
  hit: Column,
  sum: Column,
  threshold: Column,
  shift: Column,
  tailRatio: Column,
  noJump: f64,
  places: Indices,
): void {
  let hits = 0;
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const z = read(normal + i);
    const isHit = above(z, read(threshold + i));
    write(hit + i, only(isHit, both(1)));
    write(normal + i, choose(isHit, z, smaller(z, both(noJump))));
    const lanes = i64x2.bitmask(isHit);
    setIndex(places, hits, i as i32);
    hits += lanes & 1;
    setIndex(places, hits, (i as i32) + 8);
    hits += lanes >> 1;
  }
  if (hits === 0) return;
  setIndex(places, hits, getIndex(places, hits - 1));
  for (let k = 0; k < hits; k += 2) {
    const a = getIndex(places, k) as usize;
    const b = getIndex(places, k + 1) as usize;
    const tail = mul(cdf(f64x2.neg(readEach(normal + a, normal + b))), readEach(tailRatio + a, tailRatio + b));
    const moved = sub(readEach(shift + a, shift + b), quantile(tail));
    writeEach(sum + a, sum + b, add(readEach(sum + a, sum + b), moved));
    writeEach(normal + a, normal + b, moved);
  }
}

/** out = σ/(d_lower + margin·σ) − σ/(d_upper + margin·σ), with σ = volatility × scale and d the distance inside a barrier. */
export function barrierRepulsion(
  count: i32,
  out: Column,
  logReturn: Column,
  scale: Column,
  volatility: f64,
  lower: f64,
  upper: f64,
  margin: f64,
): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const x = read(logReturn + i);
    const deviation = mul(read(scale + i), both(volatility));
    const widening = mulAdd(deviation, both(margin), both(1e-100));
    const toLower = add(positivePart(sub(x, both(lower))), widening);
    const toUpper = add(positivePart(sub(both(upper), x)), widening);
    write(out + i, div(mul(deviation, sub(toUpper, toLower)), mul(toLower, toUpper)));
  }
}

/** A path further than this many deviations from paying is pulled no harder. */
const FURTHEST: f64 = 8;

/** out = factor × roughly φ(z)/Φ(z): (√(z² + 8/π) − z)/2 is exact at 0 and as z falls. */
export function inverseMillsRatios(count: i32, out: Column, z: Column, factor: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const score = smaller(both(1e6), larger(both(-FURTHEST), read(z + i)));
    write(out + i, mul(sub(root(mulAdd(score, score, both(8 / Math.PI))), score), both(factor / 2)));
  }
}
