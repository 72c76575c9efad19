/** A computed number with an estimate of its absolute error, which shows when terms have cancelled. */
export interface Bounded {
  value: number;
  error: number;
}

/** The relative error that a reference may show. We promise 1e-6; the rest is a margin for the error's own estimate. */
export const TOLERANCE = 2e-7;

export const ZERO: Bounded = { value: 0, error: 0 };

/** A value that carries nothing but `roundings` rounding errors. */
export function rounded(value: number, roundings = 1): Bounded {
  return value === 0 ? ZERO : { value, error: Math.abs(value) * roundings * Number.EPSILON };
}

export function sum(...terms: Bounded[]): Bounded {
  let value = 0;
  let error = 0;
  for (const term of terms) {
    value += term.value;
    error += term.error;
  }
  return { value, error };
}

export function scaled({ value, error }: Bounded, factor: number): Bounded {
  return { value: value * factor, error: error * Math.abs(factor) };
}

export function difference(minuend: Bounded, subtrahend: Bounded): Bounded {
  return sum(minuend, scaled(subtrahend, -1));
}

export function isAccurate({ value, error }: Bounded): boolean {
  return Number.isFinite(value) && error <= TOLERANCE * value;
}

/** A contract's mean payoff, not yet discounted, and how it was found. */
export interface Valuation {
  meanPayoff: Bounded;
  method: string;
}

export function valuation(
  method: 'closed form' | 'quadrature' | 'Fourier inversion',
  meanPayoff: Bounded | null,
): Valuation | null {
  return meanPayoff && { meanPayoff, method };
}
