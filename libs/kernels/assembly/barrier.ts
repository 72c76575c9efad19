// Barriers on the log return. An absent barrier is a very distant one.
import {
  Column,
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
  larger,
  mul,
  mulAdd,
  only,
  positivePart,
  read,
  root,
  secondLane,
  smaller,
  square,
  sub,
  write,
} from './lanes/arithmetic';
import { exp, log } from './lanes/elementary';
import { cdf } from './lanes/gaussian';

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
  let i: usize = 0;
  do {
    const x = add(read(logReturn + i), mulAdd(read(normal + i), both(shock), both(drift)));
    write(logReturn + i, x);
    write(breach + i, add(read(breach + i), distanceOutside(x, lower, upper)));
  } while ((i += PAIR) < bytes(count));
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

/** Beyond this exponent a term is lost in rounding beside the one before it. */
const NEGLIGIBLE: f64 = 40;

/**
 * The chances that a Brownian bridge from `start` to `end` touches a barrier and that it does not.
 * Each keeps its relative accuracy when it is tiny, so neither is taken as 1 less the other.
 */
export function bridgeChances(
  count: i32,
  touches: Column,
  survives: Column,
  start: Column,
  end: Column,
  variance: Column,
  lower: f64,
  upper: f64,
): void {
  const width = upper - lower;
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const from = read(start + i);
    const to = read(end + i);
    const v = larger(read(variance + i), both(TINY));
    const inside = v128.and(above(smaller(from, to), both(lower)), below(larger(from, to), both(upper)));
    let touch = both(1);
    let survive = both(0);
    if (v128.any_true(inside)) {
      touch = smaller(touchByImages(from, to, v, lower, upper), both(1));
      survive = sub(both(1), touch);
      const narrow = v128.and(inside, above(v, both(width * width)));
      if (v128.any_true(narrow)) {
        const first = survivalByModes(firstLane(from) - lower, firstLane(to) - lower, firstLane(v), width);
        const second = survivalByModes(secondLane(from) - lower, secondLane(to) - lower, secondLane(v), width);
        survive = choose(narrow, f64x2(first, second), survive);
        touch = choose(narrow, sub(both(1), survive), touch);
      }
    }
    write(touches + i, choose(inside, touch, both(1)));
    write(survives + i, only(inside, survive));
  }
}

/** The method of images. It converges at once unless the corridor is narrow for the step. */
function touchByImages(from: v128, to: v128, variance: v128, lower: f64, upper: f64): v128 {
  const rate = div(both(-2), variance);
  const fromLower = sub(from, both(lower));
  const toLower = sub(to, both(lower));
  const fromUpper = sub(both(upper), from);
  const toUpper = sub(both(upper), to);
  let touch = add(exp(mul(rate, mul(fromLower, toLower))), exp(mul(rate, mul(fromUpper, toUpper))));

  const move = sub(to, from);
  for (let image = 1; image <= 6; image++) {
    const offset = both(image * (upper - lower));
    const nearest = mul(rate, mul(offset, sub(offset, f64x2.abs(move))));
    if (!v128.any_true(above(nearest, both(-NEGLIGIBLE)))) break;
    touch = sub(touch, add(exp(nearest), exp(mul(rate, mul(offset, add(offset, f64x2.abs(move)))))));
    touch = add(touch, exp(mul(rate, mul(add(fromLower, offset), add(toLower, offset)))));
    touch = add(touch, exp(mul(rate, mul(add(fromUpper, offset), add(toUpper, offset)))));
  }
  return positivePart(touch);
}

/** The sine series of the killed density over the free one, for a variance above the squared width. */
function survivalByModes(from: f64, to: f64, variance: f64, width: f64): f64 {
  let density: f64 = 0;
  for (let mode = 1; mode <= 3; mode++) {
    const frequency = (mode * Math.PI) / width;
    density +=
      Math.exp(-0.5 * frequency * frequency * variance) * Math.sin(frequency * from) * Math.sin(frequency * to);
  }
  const move = to - from;
  return ((2 * density) / width) * Math.sqrt(2 * Math.PI * variance) * Math.exp((move * move) / (2 * variance));
}

/** Draws each bridge's maximum (side 1) or minimum (side −1). A larger normal gives a more distant one. */
export function bridgeExtremum(
  count: i32,
  out: Column,
  start: Column,
  end: Column,
  variance: Column,
  normal: Column,
  side: f64,
): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const from = read(start + i);
    const to = read(end + i);
    const logTail = log(larger(cdf(f64x2.neg(read(normal + i))), both(TINY)));
    const reach = root(mulAdd(mul(read(variance + i), logTail), both(-2), square(sub(to, from))));
    write(out + i, mul(mulAdd(reach, both(side), add(from, to)), both(0.5)));
  }
}

/**
 * Decides by a normal whether each bridge touched a barrier, given the chance that it did. The result is a distance,
 * negative for a touch, that varies smoothly with the path, so that paths can be ranked by it.
 */
export function sampleClearance(
  count: i32,
  out: Column,
  touches: Column,
  end: Column,
  variance: Column,
  normal: Column,
  lower: f64,
  upper: f64,
): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const touch = read(touches + i);
    const atEnd = smaller(sub(read(end + i), both(lower)), sub(both(upper), read(end + i)));
    const margin = sub(tailDepth(touch), tailDepth(cdf(read(normal + i))));
    const sampled = mulAdd(root(mul(read(variance + i), both(0.5))), margin, smaller(atEnd, both(0)));
    write(out + i, choose(above(touch, both(TINY)), sampled, atEnd));
  }
}

/** √(−log chance) */
function tailDepth(chance: v128): v128 {
  return root(f64x2.abs(log(larger(chance, both(TINY)))));
}
