import type { z } from 'zod';
import type { PointIssue } from '../errors';
import { checkPerAsset, type cashDividend, type InYears } from '../fields';
import { checkRateCurve, rateCurve, type Curve, type RateField } from './curves';

export { discountFactor, growth, type Curve } from './curves';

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
  /** If the carries are not the risk-neutral ones: the market in which options are quoted. */
  riskNeutral?: Market;
}

type CashDividendField = InYears<z.output<typeof cashDividend>> & { asset?: number };

/** The fields that every model has, for one asset or for several, with times in years. */
export type MarketFields = { rate: RateField; cashDividends?: CashDividendField[] } & (
  { spot: number; dividend: RateField } | { spots: number[]; dividends?: RateField[] }
);

export function marketOf(fields: MarketFields, horizon: number): Market {
  const [spots, dividends] = 'spot' in fields ? [[fields.spot], [fields.dividend]] : [fields.spots, fields.dividends];
  const rate = rateCurve(fields.rate);
  const quotes = spots.map((spot, asset): Quote => {
    const dividend = rateCurve(dividends?.[asset] ?? 0);
    return { spot, carry: (from, to) => rate(from, to) - dividend(from, to) };
  });
  return { rate, quotes, horizon };
}

/** The market in which every spot is expected to grow at `drift` a year. Discounting stays as it is. */
export function withDrift(market: Market, drift: number): Market {
  return { ...market, quotes: market.quotes.map((quote) => ({ ...quote, carry: () => drift })), riskNeutral: market };
}

export function checkMarket(fields: MarketFields): PointIssue[] {
  const yields =
    'spot' in fields
      ? checkRateCurve(['dividend'], fields.dividend)
      : [
          ...checkPerAsset('dividends', fields.dividends, fields.spots.length),
          ...(fields.dividends ?? []).flatMap((dividend, asset) => checkRateCurve(['dividends', asset], dividend)),
        ];
  const cash = fields.cashDividends ? [{ path: ['cashDividends'], message: 'cannot be priced yet' }] : [];
  return [...checkRateCurve(['rate'], fields.rate), ...yields, ...cash];
}
