// How the spot moves within one step of rough Bergomi, given the variance that the step expects.
//
// For a small H most of the variance's noise is finer than any grid. That part is integrated out, not sampled: sampling
// it leaves a bias that falls about as √dt, and paths on two grids that do not stay close. The step instead has the
// spot's exact covariances with the increment of W and with its square, and it supplies whatever part of the spot's
// third cumulant the later steps do not.
import { exp, pow, sin } from '@tailrun/kernels';
import { sumOver } from '../../vectors';
import { gamma } from './factors';

/** With z the step's increment of W as a standard normal, and in units of the deviation that the step expects. */
export interface NearStep {
  /** The spot moves by correlation·(z + skew·(z² − 1) ÷ 2). */
  correlation: number;
  skew: number;
  /** It also has a noise of its own, with the variance ownShare²·exp(leverage·z − leverage² ÷ 2). */
  ownShare: number;
  leverage: number;
}

/** Beyond so many steps the grid resolves the kernel. */
const LAGS = [1, 2, 3, 4];
const KERNEL_TERMS = 128;
const QUADRATURE_POINTS = 64;
/** Of the leverage ÷ the skew. It binds only where ρ is near ±1, so that the spot has next to no noise of its own. */
const MAX_LEVERAGE = 4;

/** `scale` is η·dt^H. `unknown` is the variance of the log variance, given the steps before. */
export function nearStep(hurst: number, rho: number): (scale: number, unknown: number) => NearStep {
  const kernel = unitKernel(hurst);
  let last = { scale: NaN, owed: 0 };
  return (scale, unknown) => {
    if (scale !== last.scale) last = { scale, owed: kernel.owed(scale) };
    const skew = scale * kernel.nearest;
    // The spot's covariance with W is ρ·E[√v]·dt, and the root of a lognormal is on average this much below its mean's.
    const correlation = rho * exp(-Math.max(unknown, skew * skew) / 8);
    const explained = correlation * correlation;
    const ownVariance = Math.max(1 - explained * (1 + (skew * skew) / 2), 1e-100);

    // The step's third cumulant ÷ 3·correlation is explained·(skew + skew³ ÷ 3) + ownVariance·(L + skew·L² ÷ 2).
    const missing = Math.max(last.owed - explained * (skew + (skew * skew * skew) / 3), 0) / ownVariance;
    const leverage = (2 * missing) / (1 + Math.sqrt(1 + 2 * skew * missing));
    return { correlation, skew, ownShare: Math.sqrt(ownVariance), leverage: Math.min(leverage, MAX_LEVERAGE * skew) };
  };
}

interface UnitKernel {
  /** The covariance of a step's mean Y with its own increment of W. */
  nearest: number;
  /**
   * The spot's third cumulant is a multiple of ∫ η·K(τ)·exp(η²·Cov(Y(t), Y(t + τ)) ÷ 2) dτ. This is that integral less what
   * the later steps supply of it, relative to the variance that the step expects.
   */
  owed(scale: number): number;
}

/** For Y = ∫ K(t − s) dW with K(τ) = √(2H)·τ^(H − ½), on steps of length 1. */
function unitKernel(hurst: number): UnitKernel {
  const twiceIntegrated = (lag: number): number =>
    lag > 0 ? (Math.sqrt(2 * hurst) * pow(lag, hurst + 1.5)) / ((hurst + 0.5) * (hurst + 1.5)) : 0;
  /** The covariance of a step's mean Y with the increment so many steps before. */
  const weights = Array.from(
    { length: KERNEL_TERMS },
    (_, lag) => twiceIntegrated(lag + 1) - 2 * twiceIntegrated(lag) + twiceIntegrated(lag - 1),
  );
  const squared = (value: number): number => value * value;
  const unresolved = pow(KERNEL_TERMS - 0.5, 2 * hurst) - sumOver(weights, squared);
  const unknown = unresolved + squared(weights[0]);

  // Var(Y) less the covariance at a lag is roughness·τ^2H in the model, and `gap` on the grid.
  const roughness = (hurst * squared(gamma(hurst + 0.5))) / (gamma(2 * hurst + 1) * sin(Math.PI * hurst));
  const later = LAGS.map((lag) => {
    const changes = weights.map((weight, m) => weight - (weights[m - lag] ?? 0));
    return { weight: weights[lag], gap: unresolved + sumOver(changes, squared) / 2 };
  });
  // The midpoint rule in τ^¼, which removes the kernel's pole. The last lag holds part of the step that follows it.
  const reach = LAGS.length + 1;
  const points = Array.from({ length: QUADRATURE_POINTS }, (_, i) => {
    const root = (i + 0.5) / QUADRATURE_POINTS;
    const lag = reach * squared(squared(root));
    const length = ((4 * lag) / root / QUADRATURE_POINTS) * Math.min(reach - lag, 1);
    return { weight: length * Math.sqrt(2 * hurst) * pow(lag, hurst - 0.5), gap: roughness * pow(lag, 2 * hurst) };
  });

  return {
    nearest: weights[0],
    owed(scale) {
      const power = (scale * scale) / 2;
      const inModel = sumOver(points, ({ weight, gap }) => weight * exp(power * (unknown - gap)));
      const onGrid = sumOver(later, ({ weight, gap }) => {
        const shared = power * weight * weights[0];
        return weight * (1 + shared) * exp(power * (unknown - gap) - shared);
      });
      return scale * (inModel - onGrid);
    },
  };
}
