// When a Brownian bridge first touches a barrier, on average, given that it does.
//
// For a bridge of variance v that starts a from the barrier and ends b from it, on either side, that share of the step
// is a/√v · M((a + b)/√v), where M is Mills's ratio. A second barrier adds the mirror images a + 2k·width, signed.
import { Column, TINY, both, firstLane, get, set } from './lanes/arithmetic';
import { cdf } from './lanes/gaussian';

/** Beyond this exponent an image is lost in rounding. */
const NEGLIGIBLE: f64 = 40;
/** A step of this many squared widths ends long after the touch, so that its end no longer tells on it. */
const LONG_STEP: f64 = 4;
/** Enough for any shorter step. */
const IMAGES = 10;

/** Writes the share of the step for each path whose `wanted` is positive, and 0 for the others. */
export function touchTimes(
  count: i32,
  out: Column,
  wanted: Column,
  start: Column,
  end: Column,
  variance: Column,
  lower: f64,
  upper: f64,
): void {
  for (let i = 0; i < count; i++) {
    const from = get(start, i);
    const isInside = get(wanted, i) > 0 && lower < from && from < upper;
    set(out, i, isInside ? touchTime(from, get(end, i), Math.max(get(variance, i), TINY), lower, upper) : 0);
  }
}

function touchTime(from: f64, to: f64, variance: f64, lower: f64, upper: f64): f64 {
  const width = upper - lower;
  if (variance > LONG_STEP * width * width) return ((from - lower) * (upper - from)) / variance;
  const deviation = Math.sqrt(variance);
  const shortest = Math.min(from - lower + Math.abs(to - lower), upper - from + Math.abs(to - upper));

  let chance: f64 = 0;
  let time: f64 = 0;
  for (let side = 0; side < 2; side++) {
    const towards = side === 0 ? from - lower : upper - from;
    const onwards = Math.abs(to - (side === 0 ? lower : upper));
    // The images in order of their distance: k = 0, −1, 1, −2, …
    for (let n = 0; n <= 2 * IMAGES; n++) {
      const distance = n % 2 === 0 ? towards + n * width : (n + 1) * width - towards;
      const route = distance + onwards;
      const exponent = ((route - shortest) * (route + shortest)) / (2 * variance);
      if (exponent > NEGLIGIBLE) break;
      const weight = n % 2 === 0 ? Math.exp(-exponent) : -Math.exp(-exponent);
      chance += weight;
      time += ((weight * distance) / deviation) * millsRatio(route / deviation);
    }
  }
  return Math.min(Math.max(time / Math.max(chance, TINY), 0), 1);
}

/** P(Z > z) ÷ the normal density at z. */
function millsRatio(z: f64): f64 {
  if (z < 30) return firstLane(cdf(both(-z))) * Math.sqrt(2 * Math.PI) * Math.exp((z * z) / 2);
  const small = 1 / (z * z);
  return (1 - small * (1 - 3 * small * (1 - 5 * small))) / z;
}
