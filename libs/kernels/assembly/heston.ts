// Heston's steps. Each moves the variance by `normal`, writes the step's variance, and moves the log return. Given the
// variance's move that is Gaussian in `ownNormal`, whose weight `ownShare` is √(1 − ρ²), or 0 to stop at the centre.
// The variance's drift is inflow − κv, with inflow = κθ. Under the share measure κ may be negative.
import {
  Column,
  PAIR,
  add,
  below,
  both,
  bytes,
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

/** ∫₀ᵗ exp(−κs) ds, which holds at κ = 0 too. */
export function decayedTime(kappa: f64, t: f64): f64 {
  return abs(kappa * t) < 1e-12 ? t : -Math.expm1(-kappa * t) / kappa;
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
