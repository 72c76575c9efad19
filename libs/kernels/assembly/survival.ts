// A Gaussian step conditioned on ending inside a corridor, and the resampling that goes with it.
// A particle below the corridor's middle is mirrored, so that small chances always lie in the lower tail.
import {
  Column,
  Indices,
  PAIR,
  TINY,
  add,
  below,
  both,
  bytes,
  choose,
  div,
  get,
  getIndex,
  larger,
  mul,
  mulAdd,
  positivePart,
  read,
  setIndex,
  smaller,
  square,
  sub,
  write,
} from './lanes/arithmetic';
import { cdf, quantile } from './lanes/gaussian';

/** A tail this much deeper than another, in squared deviations, is lost in rounding beside it. */
const NEGLIGIBLE: f64 = 72;

/** The chance of ending inside the corridor, and that of ending beyond its far side. */
export function corridorChances(
  count: i32,
  inside: Column,
  beyond: Column,
  centre: Column,
  spread: Column,
  lower: f64,
  upper: f64,
): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const scale = div(both(1), larger(read(spread + i), both(1e-100)));
    const toLower = mul(sub(read(centre + i), both(lower)), scale);
    const toUpper = mul(sub(both(upper), read(centre + i)), scale);
    const near = smaller(toLower, toUpper);
    const far = larger(toLower, toUpper);

    let farTail = both(0);
    if (v128.any_true(below(sub(square(far), square(smaller(near, both(0)))), both(NEGLIGIBLE))))
      farTail = cdf(f64x2.neg(far));
    let notPastNear = both(1);
    if (v128.any_true(below(near, both(Math.sqrt(NEGLIGIBLE))))) notPastNear = cdf(near);
    write(inside + i, positivePart(sub(notPastNear, farTail)));
    write(beyond + i, farTail);
  }
}

const GOLDEN_FRACTION: f64 = 0.6180339887498949;

/**
 * Moves each particle from its centre to a point of the corridor. Particle i takes the quantile shift + i·φ modulo 1,
 * folded: with the even strides of systematic resampling, those form a randomly shifted lattice.
 */
export function moveInsideCorridor(
  count: i32,
  centre: Column,
  spread: Column,
  inside: Column,
  beyond: Column,
  middle: f64,
  shift: f64,
): void {
  let index = f64x2(0, 1);
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const turn = mulAdd(index, both(GOLDEN_FRACTION), both(shift));
    const uniform = mul(f64x2.abs(sub(turn, f64x2.nearest(turn))), both(2));
    index = add(index, both(2));

    const mirrored = below(read(centre + i), both(middle));
    const share = choose(mirrored, sub(both(1), uniform), uniform);
    const move = mul(quantile(mulAdd(share, read(inside + i), read(beyond + i))), read(spread + i));
    write(centre + i, add(read(centre + i), choose(mirrored, f64x2.neg(move), move)));
  }
}

/**
 * Orders the particles by key, to within 1/count of the range from `lowest` to `highest`. The order only lowers the
 * variance, so one pass of a counting sort will do. `buckets` and `starts` are work space; `starts` has count + 1 places.
 */
export function orderByKey(
  count: i32,
  order: Indices,
  key: Column,
  buckets: Indices,
  starts: Indices,
  lowest: f64,
  highest: f64,
): void {
  const last = both(count - 1);
  const scale = both(count / max(highest - lowest, TINY));
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    // The order of the operands sends NaN to bucket 0.
    const position = smaller(last, larger(both(0), mul(sub(read(key + i), both(lowest)), scale)));
    v128.store64_lane(buckets + (i >> 1), i32x4.trunc_sat_f64x2_s_zero(position), 0);
    v128.store64_lane(starts + (i >> 1), both(0), 0);
  }
  setIndex(starts, count, 0);
  for (let i = 0; i < count; i++) advance(starts, getIndex(buckets, i) + 1);
  for (let bucket = 1, total = 0; bucket < count; bucket++) {
    total += getIndex(starts, bucket);
    setIndex(starts, bucket, total);
  }
  for (let i = 0; i < count; i++) setIndex(order, advance(starts, getIndex(buckets, i)), i);
}

/** Adds one to a counter, and returns what it was. */
function advance(counters: Indices, which: i32): i32 {
  const before = getIndex(counters, which);
  setIndex(counters, which, before + 1);
  return before;
}

/** Systematic resampling: walks the particles in order, and picks one at every total/count of weight. */
export function resampleInOrder(
  count: i32,
  ancestors: Indices,
  order: Indices,
  weight: Column,
  total: f64,
  offset: f64,
): void {
  const stride = total / count;
  let rank = 0;
  let reached = get(weight, getIndex(order, 0));
  for (let i = 0; i < count; i++) {
    const target = (i + offset) * stride;
    while (reached < target && rank < count - 1) reached += get(weight, getIndex(order, ++rank));
    setIndex(ancestors, i, getIndex(order, rank));
  }
}
