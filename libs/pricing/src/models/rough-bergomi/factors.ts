// The fractional kernel as a sum of exponentials, each of which makes one Ornstein–Uhlenbeck factor (Abi Jaber and
// El Euch 2019). With α = ½ − H,
//
//   √(2H) τ^−α = √(2H) ÷ Γ(α) × ∫ exp(−rate·τ) rate^α d(log rate),
//
// and the trapezoid rule in log rate is accurate to about exp(−π² ÷ spacing).
import { exp, expm1, log, pow } from '@tailrun/kernels';

export interface Factor {
  rate: number;
  weight: number;
}

/** Leaves a ripple of 0.2% in the kernel, which all but cancels in covariances. */
const MAX_SPACING = 1.4;
/** The kernel steps so many at once. */
export const FACTOR_GROUP = 3;
/** The slowest node, times the horizon. Merging those below it costs 0.01% at the longest lag. */
const SLOWEST = 0.05;
/** The fastest node, times the step. Those above it have decayed before the step ends. */
const FASTEST = 6;

/** Factors that hold for all lags from a fraction of `step` up to `horizon`. */
export function factorsOf(hurst: number, step: number, horizon: number): Factor[] {
  const alpha = 0.5 - hurst;
  if (alpha === 0) return [1, 0, 0].map((weight) => ({ rate: 0, weight }));
  const range = log((FASTEST * horizon) / (SLOWEST * step));
  const count = FACTOR_GROUP * Math.ceil((1 + range / MAX_SPACING) / FACTOR_GROUP);
  const spacing = range / (count - 1);
  const scale = (Math.sqrt(2 * hurst) * spacing * alpha) / gamma(1 + alpha);
  const nodes = Array.from({ length: count }, (_, j) => {
    const rate = (SLOWEST / horizon) * exp(j * spacing);
    return { rate, weight: scale * pow(rate, alpha) };
  });

  // Each end node stands for all beyond it. The slow one keeps Σ weight and Σ weight·rate, and the fast one
  // Σ weight ÷ rate and Σ weight ÷ rate². All are geometric series.
  const series = (decay: number): number => -1 / expm1(-decay * spacing);
  const merged = ({ rate, weight }: Factor, sum: number, rateRatio: number): Factor => ({
    rate: rate * rateRatio,
    weight: weight * sum,
  });
  const fastRatio = series(1 - alpha) / series(2 - alpha);
  return [
    merged(nodes[0], series(alpha), series(1 + alpha) / series(alpha)),
    ...nodes.slice(1, -1),
    merged(nodes[count - 1], series(1 - alpha) * fastRatio, fastRatio),
  ];
}

/** Stirling's series, from far enough out to be right to 1e-10. */
export function gamma(x: number): number {
  if (x < 10) return gamma(x + 1) / x;
  const correction = (1 / 12 - (1 / 360 - 1 / (1260 * x * x)) / (x * x)) / x;
  return Math.sqrt((2 * Math.PI) / x) * exp(x * (log(x) - 1) + correction);
}
