import { exp } from '@tailrun/kernels';

/** A continuously compounded rate, as its mean between two times: (1 ÷ (to − from)) ∫ r(t) dt. */
export type Curve = (from: number, to: number) => number;

export interface Quote {
  spot: number;
  /** The rate less the dividend yield. */
  carry: Curve;
}

/** Today's spots and curves, which every model takes as they are. */
export interface Market {
  rate: Curve;
  quotes: readonly Quote[];
  /** The contract's maturity, up to which the model will be followed. */
  horizon: number;
}

/** The fields that every model has, for one asset or for several. */
export type MarketFields = { rate: number } & (
  { spot: number; dividend: number } | { spots: number[]; dividends?: number[] }
);

export function marketOf(fields: MarketFields, horizon: number): Market {
  const [spots, dividends] = 'spot' in fields ? [[fields.spot], [fields.dividend]] : [fields.spots, fields.dividends];
  const quotes = spots.map((spot, asset) => ({ spot, carry: () => fields.rate - (dividends?.[asset] ?? 0) }));
  return { rate: () => fields.rate, quotes, horizon };
}

/** What 1 at `from` grows to by `to`. Under the carry that is the forward ÷ the spot. */
export function growth(curve: Curve, from: number, to: number): number {
  return from === to ? 1 : exp(curve(from, to) * (to - from));
}

export function discountFactor(rate: Curve, time: number): number {
  return time === 0 ? 1 : exp(-rate(0, time) * time);
}
