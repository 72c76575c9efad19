// Heston's steps, up to the spot's own normal: given the variance's move, the log return is Gaussian.
// Each kernel moves the variance, moves the log return to that Gaussian's centre, and writes the step's variance.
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
import { log, quartic } from './lanes/elementary';
import { cdf } from './lanes/gaussian';

const CRITICAL_PSI: f64 = 1.5;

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
  stepVariance: Column,
  meanBase: f64,
  meanSlope: f64,
  spreadBase: f64,
  spreadSlope: f64,
  xi: f64,
  coupling: f64,
  rho: f64,
  carry: f64,
  dt: f64,
): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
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
    write(logReturn + i, add(read(logReturn + i), add(move, drift)));
    write(variance + i, next);
    write(stepVariance + i, integrated);
  }
}

/** log E[exp(coupling·innovation)]. Where that is infinite, its first two cumulants stand in. */
function quadraticCorrection(a: v128, ac: v128, xi: f64, coupling: f64): v128 {
  const w = mul(a, both(2 * coupling * xi));
  const gaussian = mul(ac, both(2 * coupling * coupling));
  if (!v128.any_true(above(f64x2.abs(w), both(0.002)))) {
    // On a fine grid w is tiny, and short series replace the division and the logarithm to within 1e-13 of the term.
    return mulAdd(
      gaussian,
      quartic(w, 1, 1, 1, 1, 1),
      mul(w, quartic(w, 1.0 / 2, 1.0 / 4, 1.0 / 6, 1.0 / 8, 1.0 / 10)),
    );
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

/** Euler's step with full truncation. `curvature` is 0, or Milstein's ξ²·dt/4. */
export function stepHestonTruncated(
  count: i32,
  logReturn: Column,
  variance: Column,
  normal: Column,
  stepVariance: Column,
  kappa: f64,
  theta: f64,
  xi: f64,
  curvature: f64,
  rho: f64,
  carry: f64,
  dt: f64,
): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const v = read(variance + i);
    const z = read(normal + i);
    const integrated = mul(positivePart(v), both(dt));
    const shock = mul(root(integrated), z);
    const reversion = mulAdd(integrated, both(-kappa), both(kappa * theta * dt));
    const correction = only(below(both(0), v), mul(sub(square(z), both(1)), both(curvature)));
    const drift = mulAdd(integrated, both(-0.5), both(carry * dt));
    write(variance + i, add(add(v, reversion), mulAdd(shock, both(xi), correction)));
    write(logReturn + i, add(read(logReturn + i), mulAdd(shock, both(rho), drift)));
    write(stepVariance + i, integrated);
  }
}

/** Completes a step: the log return grows by share·√stepVariance·z. */
export function addDiffusion(count: i32, logReturn: Column, stepVariance: Column, normal: Column, share: f64): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    write(logReturn + i, mulAdd(root(read(stepVariance + i)), mul(read(normal + i), both(share)), read(logReturn + i)));
  }
}
