// Heston's steps. Each moves the variance by `normal`, writes the step's variance, and moves the log return. Given the
// variance's move that is Gaussian in `ownNormal`, whose weight `ownShare` is √(1 − ρ²), or 0 to stop at the centre.
// The variance's drift is inflow − κv, with inflow = κθ. Under the share measure κ may be negative.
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
  larger,
  mul,
  mulAdd,
  only,
  positivePart,
  read,
  root,
  square,
  sub,
  write,
} from './lanes/arithmetic';
import { log } from './lanes/elementary';
import { cdf } from './lanes/gaussian';

const CRITICAL_PSI: f64 = 1.5;

/** ∫₀ᵗ exp(−κs) ds, which holds at κ = 0 too. */
export function decayedTime(kappa: f64, time: f64): f64 {
  return abs(kappa * time) < 1e-12 ? time : -Math.expm1(-kappa * time) / kappa;
}

/**
 * Andersen's quadratic-exponential step (2008) with the martingale correction.
 *
 * The next variance v′ has the mean meanBase + meanSlope·v and the variance ξ²(spreadBase + spreadSlope·v).
 * It moves the log return by A·v′ − log E[exp(A·v′)], where A = coupling/ξ. Every factor ξ is cancelled by hand,
 * so that the step holds as ξ goes to 0.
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
  const meanBase = inflow * time;
  const meanSlope = 1 - kappa * time;
  const spreadBase = (meanBase * time) / 2;
  const spreadSlope = meanSlope * time;
  const coupling = rho * (1 + (kappa * dt) / 2) - (xi * dt * rho * rho) / 4;
  let i: usize = 0;
  do {
    const v = read(variance + i);
    const z = read(normal + i);
    const mean = mulAdd(v, both(meanSlope), both(meanBase + TINY));
    const spread = mulAdd(v, both(spreadSlope), both(spreadBase));
    const nextVariance = mul(spread, both(xi * xi));

    // The quadratic branch: v′ = (√c + ξ√a·z)².
    const c = root(positivePart(sub(square(mean), mul(nextVariance, both(0.5)))));
    const a = div(mul(spread, both(0.5)), add(mean, c));
    const ac = mul(a, c);
    const innovation = mul(z, mulAdd(mul(a, both(xi)), z, mul(root(ac), both(2))));
    let next = f64x2.abs(mulAdd(innovation, both(xi), c));
    let move = sub(mul(innovation, both(coupling)), quadraticCorrection(a, ac, xi, coupling));

    const nearZero = above(nextVariance, mul(square(mean), both(CRITICAL_PSI)));
    if (v128.any_true(nearZero)) {
      // The exponential branch: v′ is 0, or with the chance `leaves` an exponential of mean `size`.
      const size = mul(add(mean, div(nextVariance, mean)), both(0.5));
      const leaves = div(mean, size);
      const jumped = mul(
        size,
        positivePart(log(larger(div(leaves, larger(cdf(f64x2.neg(z)), both(TINY))), both(TINY)))),
      );
      const loading = both(coupling / xi);
      next = choose(nearZero, jumped, next);
      move = choose(nearZero, sub(mul(loading, jumped), exponentialCorrection(mean, size, loading)), move);
    }

    const integrated = mul(add(v, next), both(0.5 * dt));
    const drift = mulAdd(integrated, both(-0.5 * (1 - rho * rho)), both(carry * dt));
    const own = mul(root(integrated), mul(read(ownNormal + i), both(ownShare)));
    write(logReturn + i, add(add(read(logReturn + i), add(move, drift)), own));
    write(variance + i, next);
    write(stepVariance + i, integrated);
  } while ((i += PAIR) < bytes(count));
}

/** log E[exp(coupling·innovation)]. Where that is infinite, its first two cumulants stand in. */
function quadraticCorrection(a: v128, ac: v128, xi: f64, coupling: f64): v128 {
  const w = mul(a, both(2 * coupling * xi));
  const gaussian = mul(ac, both(2 * coupling * coupling));
  if (!v128.any_true(above(f64x2.abs(w), both(0.002)))) {
    // On a fine grid w is tiny, and the series in w replaces the division and the logarithm to within about 1e-11.
    const secondOrder = mulAdd(w, both(1.0 / 6), add(gaussian, both(0.25)));
    return mulAdd(w, mulAdd(w, secondOrder, add(gaussian, both(0.5))), gaussian);
  }
  const rest = sub(both(1), w);
  const exact = sub(div(gaussian, rest), mul(log(larger(rest, both(TINY))), both(0.5)));
  return choose(above(rest, both(0)), exact, mulAdd(w, mulAdd(w, both(0.25), both(0.5)), gaussian));
}

/** log E[exp(loading·v′)]. Where that is infinite, its first cumulant stands in. */
function exponentialCorrection(mean: v128, size: v128, loading: v128): v128 {
  const rest = sub(both(1), mul(loading, size));
  const first = mul(loading, mean);
  return choose(above(rest, both(0)), log(larger(add(both(1), div(first, rest)), both(TINY))), first);
}

/** Euler's step with full truncation. With `milstein` 1 and not 0, the variance gets Milstein's correction. */
export function stepHestonTruncated(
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
  milstein: f64,
): void {
  const curvature = (milstein * xi * xi * dt) / 4;
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const v = read(variance + i);
    const z = read(normal + i);
    const integrated = mul(positivePart(v), both(dt));
    const deviation = root(integrated);
    const spotNormal = mulAdd(z, both(rho), mul(read(ownNormal + i), both(ownShare)));
    const reversion = mulAdd(integrated, both(-kappa), both(inflow * dt));
    const correction = only(below(both(0), v), mul(sub(square(z), both(1)), both(curvature)));
    const drift = mulAdd(integrated, both(-0.5), both(carry * dt));
    write(variance + i, add(add(v, reversion), mulAdd(mul(deviation, z), both(xi), correction)));
    write(logReturn + i, add(read(logReturn + i), mulAdd(deviation, spotNormal, drift)));
    write(stepVariance + i, integrated);
  }
}
