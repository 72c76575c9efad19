import { atan2, cos, exp, expm1, inverseNormalCdf, log, log1p, normalCdf, pow, sin } from '@tailrun/kernels';

/** Functions that give the same bits on every machine, as JavaScript's own do not. */
export const math: {
  readonly exp: (x: number) => number;
  readonly expm1: (x: number) => number;
  readonly log: (x: number) => number;
  readonly log1p: (x: number) => number;
  readonly pow: (base: number, exponent: number) => number;
  readonly sqrt: (x: number) => number;
  readonly sin: (x: number) => number;
  readonly cos: (x: number) => number;
  readonly atan2: (y: number, x: number) => number;
  /** The standard normal distribution function. */
  readonly cdf: (x: number) => number;
  /** Its inverse. */
  readonly quantile: (probability: number) => number;
} = Object.freeze({ exp, expm1, log, log1p, pow, sqrt: Math.sqrt, sin, cos, atan2, cdf: normalCdf, quantile });

/** The kernel's is meant for probabilities strictly between 0 and 1. */
function quantile(probability: number): number {
  if (probability > 0 && probability < 1) return inverseNormalCdf(probability);
  return probability === 0 ? -Infinity : probability === 1 ? Infinity : NaN;
}
