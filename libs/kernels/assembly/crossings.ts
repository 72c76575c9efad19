// What the log return does within a step, as a Brownian bridge. An absent barrier is a very distant one.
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
import { toExponential } from './lanes/gaussian';

/** Beyond this exponent a term is lost in rounding beside the one before it. */
const NEGLIGIBLE: f64 = 40;
/** A corridor this wide has only one barrier that a path could reach. */
const ONE_SIDED: f64 = 1e9;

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
  let i: usize = 0;
  do {
    const gaps = nearerGaps(read(start + i), read(end + i), lower, upper);
    write(touches + i, div(mul(gaps, both(-2)), larger(read(variance + i), both(TINY))));
  } while ((i += PAIR) < bytes(count));
  i = 0;
  do {
    const touch = exp(read(touches + i));
    write(touches + i, touch);
    write(survives + i, sub(both(1), touch));
  } while ((i += PAIR) < bytes(count));

  if (upper - lower > ONE_SIDED) return;
  i = 0;
  do {
    const from = read(start + i);
    const to = read(end + i);
    const v = larger(read(variance + i), both(TINY));
    if (v128.any_true(seesBothBarriers(from, to, v, lower, upper)))
      writeCorridorChances(touches + i, survives + i, from, to, v, lower, upper);
  } while ((i += PAIR) < bytes(count));
}

/**
 * The product of the distances of a bridge's ends from a barrier, or 0 if one is past it. The chance of a touch of that
 * barrier alone is exp(−2·gaps/variance).
 */
function gapProduct(fromGap: v128, toGap: v128): v128 {
  return mul(positivePart(fromGap), positivePart(toGap));
}

function lowerGaps(from: v128, to: v128, lower: f64): v128 {
  return gapProduct(sub(from, both(lower)), sub(to, both(lower)));
}

function upperGaps(from: v128, to: v128, upper: f64): v128 {
  return gapProduct(sub(both(upper), from), sub(both(upper), to));
}

function nearerGaps(from: v128, to: v128, lower: f64, upper: f64): v128 {
  return smaller(lowerGaps(from, to, lower), upperGaps(from, to, upper));
}

/** Set where the further barrier, or an image of the nearer one, changes the chance of a touch. That is seldom so. */
function seesBothBarriers(from: v128, to: v128, variance: v128, lower: f64, upper: f64): v128 {
  const width = both(upper - lower);
  const further = f64x2.abs(sub(lowerGaps(from, to, lower), upperGaps(from, to, upper)));
  const image = mul(width, sub(width, f64x2.abs(sub(to, from))));
  return below(smaller(further, image), mul(variance, both(NEGLIGIBLE / 2)));
}

function writeCorridorChances(
  touches: usize,
  survives: usize,
  from: v128,
  to: v128,
  variance: v128,
  lower: f64,
  upper: f64,
): void {
  const width = upper - lower;
  const inside = v128.and(above(smaller(from, to), both(lower)), below(larger(from, to), both(upper)));
  let touch = both(1);
  let survive = both(0);
  if (v128.any_true(inside)) {
    touch = smaller(touchByImages(from, to, variance, lower, upper), both(1));
    survive = sub(both(1), touch);
    const narrow = v128.and(inside, above(variance, both(width * width)));
    if (v128.any_true(narrow)) {
      const first = survivalByModes(firstLane(from) - lower, firstLane(to) - lower, firstLane(variance), width);
      const second = survivalByModes(secondLane(from) - lower, secondLane(to) - lower, secondLane(variance), width);
      survive = choose(narrow, f64x2(first, second), survive);
      touch = choose(narrow, sub(both(1), survive), touch);
    }
  }
  write(touches, choose(inside, touch, both(1)));
  write(survives, only(inside, survive));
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
    const exponential = toExponential(read(normal + i));
    const reach = root(mulAdd(mul(read(variance + i), exponential), both(2), square(sub(to, from))));
    write(out + i, mul(mulAdd(reach, both(side), add(from, to)), both(0.5)));
  }
}

/** Room for one pair's chances of a touch and of none. */
const CHANCES = memory.data(32, 16);

/**
 * Decides by a normal z whether each bridge touched a barrier, which it did if Φ(z) is below the chance of that. The
 * result is a distance, negative for a touch, that varies smoothly with the path, so that paths can be ranked by it:
 * √(variance/2)·(√(−log chance) − √(−log Φ(z))), less how far the path ends outside.
 */
export function sampleClearance(
  count: i32,
  out: Column,
  start: Column,
  end: Column,
  variance: Column,
  normal: Column,
  lower: f64,
  upper: f64,
): void {
  // First −log chance × variance/2, which beside one barrier takes neither exp nor log.
  let i: usize = 0;
  do write(out + i, nearerGaps(read(start + i), read(end + i), lower, upper));
  while ((i += PAIR) < bytes(count));
  if (upper - lower <= ONE_SIDED) allowForBothBarriers(count, out, start, end, variance, lower, upper);

  i = 0;
  do {
    const halfVariance = mul(larger(read(variance + i), both(1e-200)), both(0.5));
    const reach = root(mul(toExponential(f64x2.neg(read(normal + i))), halfVariance));
    const outside = positivePart(larger(sub(both(lower), read(end + i)), sub(read(end + i), both(upper))));
    write(out + i, sub(sub(root(read(out + i)), reach), outside));
  } while ((i += PAIR) < bytes(count));
}

function allowForBothBarriers(
  count: i32,
  gaps: Column,
  start: Column,
  end: Column,
  variance: Column,
  lower: f64,
  upper: f64,
): void {
  let i: usize = 0;
  do {
    const from = read(start + i);
    const to = read(end + i);
    const v = larger(read(variance + i), both(TINY));
    if (!v128.any_true(seesBothBarriers(from, to, v, lower, upper))) continue;
    writeCorridorChances(CHANCES, CHANCES + PAIR, from, to, v, lower, upper);
    const touch = read(CHANCES);
    write(gaps + i, choose(above(touch, both(TINY)), mul(f64x2.abs(log(touch)), mul(v, both(0.5))), read(gaps + i)));
  } while ((i += PAIR) < bytes(count));
}

/**
 * Where the variance rises by `skew` for each unit of log return, a bridge that reaches a barrier does so at the variance
 * half-way there, to first order (Lamperti's transform). This puts that in place of the step's own, for the nearer barrier.
 */
export function skewVariance(
  count: i32,
  variance: Column,
  start: Column,
  end: Column,
  skew: f64,
  lower: f64,
  upper: f64,
): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const middle = mul(add(read(start + i), read(end + i)), both(0.5));
    const barrier = choose(below(middle, both(lower / 2 + upper / 2)), both(lower), both(upper));
    const v = read(variance + i);
    const skewed = mulAdd(sub(barrier, middle), both(skew / 2), v);
    // A volatility that falls to 0 on the way has half its first value on average.
    write(variance + i, larger(skewed, mul(v, both(0.25))));
  }
}
