// The quadratic-exponential step of Heston's model. Its arguments are those of the steps in heston.ts.
import { logarithms } from './columns';
import { decayedTime } from './heston';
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
  getIndex,
  larger,
  mul,
  mulAdd,
  positivePart,
  read,
  readEach,
  root,
  setIndex,
  square,
  sub,
  write,
  writeEach,
} from './lanes/arithmetic';
import { quartic } from './lanes/elementary';
import { toExponential } from './lanes/gaussian';

const CRITICAL_PSI: f64 = 1.5;

// Work space for a chunk of paths.
const CHUNK = 512;
/** The next variance. */
const NEXT = memory.data(CHUNK * 8, 64);
/** In both branches the martingale correction is gaussian/rest − ½ log(rest). */
const GAUSSIAN = memory.data(CHUNK * 8 + 64, 64);
const REST = memory.data(CHUNK * 8 + 64, 64);
/** Two coefficients of each path's next variance, which one pass of a branch hands to the next. */
const FIRST = memory.data(CHUNK * 8 + 64, 64);
const SECOND = memory.data(CHUNK * 8 + 64, 64);
/** The byte offsets of the paths that take the exponential branch, and room for one more. */
const NEAR_ZERO = memory.data((CHUNK + 2) * 4, 64);

/** |1 − rest| stays below about 1.4·|coupling·ξ·time|. Up to this, a series gives the correction to 1e-11. */
const MOST_FOR_SERIES: f64 = 0.012;

/**
 * Andersen's quadratic-exponential step (2008) with the martingale correction.
 *
 * The next variance v′ has the mean m = base + slope·v and the variance ξ²·time·(m − base/2). It moves the log return
 * by A·v′ − log E[exp(A·v′)], where A = coupling/ξ. The work is cut into short passes with no branch in them, so that
 * the processor can overlap the roots and divisions of many paths, and a path near zero does not slow its neighbour.
 */
export function stepHestonQe(
  count: i32,
  logReturn: Column,
  variance: Column,
  normal: Column,
  ownNormal: Column,
  ownShare: f64,
  stepVariance: Column,
  kappa: f64,
  inflow: f64,
  xi: f64,
  rho: f64,
  carry: f64,
  dt: f64,
): void {
  const time = decayedTime(kappa, dt);
  const base = inflow * time;
  const slope = max(1 - kappa * time, 0);
  const coupling = rho * (1 + (kappa * dt) / 2) - (xi * dt * rho * rho) / 4;
  const critical = criticalVariance(base, slope, xi * xi * time);
  for (let first = 0; first < count; first += CHUNK) {
    const paths = min(CHUNK, count - first);
    const at = bytes(first);
    fitQuadratic(paths, variance + at, base, slope, time, xi, critical);
    drawQuadratic(paths, logReturn + at, normal + at, xi, coupling);
    const nearZero = critical > 0 ? listNearZero(paths, variance + at, critical) : 0;
    if (nearZero > 0) {
      fitExponential(nearZero, variance + at, base, slope, xi * xi * time, coupling / xi);
      drawExponential(nearZero, logReturn + at, normal + at, coupling / xi);
    }
    if (abs(coupling * xi * time) < MOST_FOR_SERIES) correctBySeries(paths, logReturn + at);
    else correctExactly(paths, logReturn + at);
    finishQe(paths, logReturn + at, variance + at, ownNormal + at, ownShare, stepVariance + at, rho, carry, dt);
  }
}

/** ψ = scale·(m − base/2)/m² falls as v rises. Below the v returned it exceeds its critical value. */
function criticalVariance(base: f64, slope: f64, scale: f64): f64 {
  const least = 2 * CRITICAL_PSI * base;
  if (!(scale > least)) return 0;
  const mean = (scale * (1 + Math.sqrt(1 - least / scale))) / (2 * CRITICAL_PSI);
  return (mean - base) / slope;
}

/**
 * The a and c of v′ = (√c + ξ√a·z)². Every factor ξ is cancelled by hand, so that they hold as ξ goes to 0.
 * Below the critical variance a is 0, so that this branch does not move the log return.
 */
function fitQuadratic(count: i32, variance: Column, base: f64, slope: f64, time: f64, xi: f64, critical: f64): void {
  let i: usize = 0;
  do {
    const v = read(variance + i);
    const mean = mulAdd(v, both(slope), both(base + TINY));
    const halfSpread = mulAdd(v, both((slope * time) / 2), both((base * time) / 4));
    const c = root(positivePart(sub(square(mean), mul(halfSpread, both(xi * xi)))));
    write(FIRST + i, v128.andnot(div(halfSpread, add(mean, c)), below(v, both(critical))));
    write(SECOND + i, c);
  } while ((i += PAIR) < bytes(count));
}

function drawQuadratic(count: i32, logReturn: Column, normal: Column, xi: f64, coupling: f64): void {
  let i: usize = 0;
  do {
    const a = read(FIRST + i);
    const c = read(SECOND + i);
    const z = read(normal + i);
    const fourAc = mul(mul(a, c), both(4));
    const innovation = mul(z, mulAdd(mul(a, both(xi)), z, root(fourAc)));
    write(NEXT + i, f64x2.abs(mulAdd(innovation, both(xi), c)));
    write(logReturn + i, mulAdd(innovation, both(coupling), read(logReturn + i)));
    write(GAUSSIAN + i, mul(fourAc, both((coupling * coupling) / 2)));
    write(REST + i, mulAdd(a, both(-2 * coupling * xi), both(1)));
  } while ((i += PAIR) < bytes(count));
}

/** Fills NEAR_ZERO and returns its length. If that is odd, the last path is listed again to fill the pair. */
function listNearZero(count: i32, variance: Column, critical: f64): i32 {
  let listed = 0;
  let i: usize = 0;
  do {
    const lanes = i64x2.bitmask(below(read(variance + i), both(critical)));
    setIndex(NEAR_ZERO, listed, i as i32);
    listed += lanes & 1;
    setIndex(NEAR_ZERO, listed, (i + 8) as i32);
    listed += lanes >> 1;
  } while ((i += PAIR) < bytes(count));
  if (listed > 0) setIndex(NEAR_ZERO, listed, getIndex(NEAR_ZERO, listed - 1));
  return listed;
}

/**
 * v′ is 0, or with the chance m/size an exponential of mean `size`. E[exp(A·v′)] = 1 + A·m/(1 − A·size), and where that
 * is infinite the first cumulant stands in.
 */
function fitExponential(listed: i32, variance: Column, base: f64, slope: f64, scale: f64, loading: f64): void {
  let k = 0;
  do {
    const i = getIndex(NEAR_ZERO, k) as usize;
    const j = getIndex(NEAR_ZERO, k + 1) as usize;
    const mean = mulAdd(readEach(variance + i, variance + j), both(slope), both(base + TINY));
    const size = mulAdd(mean, both(0.5), mulAdd(div(both(base), mean), both(-scale / 4), both(scale / 2)));
    write(FIRST + bytes(k), size);
    write(SECOND + bytes(k), larger(div(mean, size), both(TINY)));

    const room = mulAdd(size, both(-loading), both(1));
    const cumulant = mul(mean, both(loading));
    const exists = above(room, both(0));
    writeEach(REST + i, REST + j, choose(exists, square(div(room, add(room, cumulant))), both(1)));
    writeEach(GAUSSIAN + i, GAUSSIAN + j, v128.andnot(cumulant, exists));
  } while ((k += 2) < listed);
}

function drawExponential(listed: i32, logReturn: Column, normal: Column, loading: f64): void {
  logarithms(listed, SECOND, SECOND);
  let k = 0;
  do {
    const i = getIndex(NEAR_ZERO, k) as usize;
    const j = getIndex(NEAR_ZERO, k + 1) as usize;
    const excess = add(toExponential(readEach(normal + i, normal + j)), read(SECOND + bytes(k)));
    const next = mul(read(FIRST + bytes(k)), positivePart(excess));
    writeEach(NEXT + i, NEXT + j, next);
    writeEach(logReturn + i, logReturn + j, mulAdd(next, both(loading), readEach(logReturn + i, logReturn + j)));
  } while ((k += 2) < listed);
}

function correctBySeries(count: i32, logReturn: Column): void {
  let i: usize = 0;
  do {
    const w = sub(both(1), read(REST + i));
    const halfLog = mul(w, quartic(w, 1.0 / 2, 1.0 / 4, 1.0 / 6, 1.0 / 8, 1.0 / 10));
    write(logReturn + i, sub(read(logReturn + i), add(div(read(GAUSSIAN + i), read(REST + i)), halfLog)));
  } while ((i += PAIR) < bytes(count));
}

/** Where the quadratic branch's correction is infinite, its first two cumulants stand in. */
function correctExactly(count: i32, logReturn: Column): void {
  logarithms(count, FIRST, REST);
  let i: usize = 0;
  do {
    const gaussian = read(GAUSSIAN + i);
    const rest = read(REST + i);
    const w = sub(both(1), rest);
    const exact = mulAdd(read(FIRST + i), both(-0.5), div(gaussian, rest));
    const cumulants = mulAdd(w, mulAdd(w, both(0.25), both(0.5)), gaussian);
    write(logReturn + i, sub(read(logReturn + i), choose(above(rest, both(0)), exact, cumulants)));
  } while ((i += PAIR) < bytes(count));
}

/** Adds the drift and the spot's own noise, on the trapezoid rule's integrated variance. */
function finishQe(
  count: i32,
  logReturn: Column,
  variance: Column,
  ownNormal: Column,
  ownShare: f64,
  stepVariance: Column,
  rho: f64,
  carry: f64,
  dt: f64,
): void {
  let i: usize = 0;
  do {
    const next = read(NEXT + i);
    const integrated = mul(add(read(variance + i), next), both(0.5 * dt));
    const drift = mulAdd(integrated, both(-0.5 * (1 - rho * rho)), both(carry * dt));
    const own = mul(root(integrated), mul(read(ownNormal + i), both(ownShare)));
    write(logReturn + i, add(add(read(logReturn + i), drift), own));
    write(variance + i, next);
    write(stepVariance + i, integrated);
  } while ((i += PAIR) < bytes(count));
}
