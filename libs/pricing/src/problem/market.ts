import { log, log1p } from '@tailrun/kernels';
import type { z } from 'zod';
import type { PointIssue } from '../errors';
import { checkPerAsset, type cashDividend, type InYears } from '../fields';
import { sumOver } from '../vectors';
import { checkRateCurve, growth, knotsOf, rateCurve, type Curve, type RateField } from './curves';
import { SAME_TIME } from './grid';

export { discountFactor, growth, type Curve } from './curves';

/** The spot drops by the amount, though never below 0, or by that share of itself. The other is 0. */
export interface CashDividend {
  time: number;
  amount: number;
  share: number;
}

export interface Quote {
  spot: number;
  /** The rate less the dividend yield. */
  carry: Curve;
  /** The times at which the carry changes. A model whose volatility has a term structure adds those of that. */
  knots: readonly number[];
  /** Those after today and up to the horizon, in order. The core pays them, so a model's step leaves them out. */
  cashDividends: readonly CashDividend[];
}

/** Today's spots and curves, which every model takes as they are. */
export interface Market {
  rate: Curve;
  quotes: readonly Quote[];
  /** The contract's maturity, up to which the model will be followed. */
  horizon: number;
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
    const written = dividends?.[asset] ?? 0;
    const dividend = rateCurve(written);
    return {
      spot,
      carry: (from, to) => rate(from, to) - dividend(from, to),
      knots: [...knotsOf(fields.rate), ...knotsOf(written)],
      cashDividends: dividendsToCome(fields.cashDividends ?? [], asset, horizon),
    };
  });
  return { rate, quotes, horizon };
}

/** The market in which every spot is expected to grow at `drift` a year. Discounting stays as it is. */
export function withDrift(market: Market, drift: number): Market {
  return { ...market, quotes: market.quotes.map((quote) => ({ ...quote, carry: () => drift })) };
}

/** Today's spot is already without a dividend of today. */
function dividendsToCome(written: CashDividendField[], owner: number, horizon: number): CashDividend[] {
  return written
    .filter(({ time, asset = 0 }) => asset === owner && time > 0 && time <= horizon * (1 + SAME_TIME))
    .map(({ time, amount = 0, share = 0 }) => ({ time, amount, share }))
    .filter(({ amount, share }) => amount > 0 || share > 0)
    .sort((a, b) => a.time - b.time);
}

/** About what the cash dividends after `from` and up to `to` add to the log return, for a spot near its forward. */
export function dividendDrag({ spot, carry, cashDividends }: Quote, from: number, to: number): number {
  return sumOver(cashDividends, ({ time, amount, share }) => {
    if (time <= from || time > to) return 0;
    return log1p(-share) + log(Math.max(1 - amount / (spot * growth(carry, 0, time)), Number.EPSILON));
  });
}

export function checkMarket(fields: MarketFields): PointIssue[] {
  const yields =
    'spot' in fields
      ? checkRateCurve(['dividend'], fields.dividend)
      : [
          ...checkPerAsset('dividends', fields.dividends, fields.spots.length),
          ...(fields.dividends ?? []).flatMap((dividend, asset) => checkRateCurve(['dividends', asset], dividend)),
        ];
  const assets = 'spot' in fields ? 1 : fields.spots.length;
  const cash = fields.cashDividends?.flatMap((dividend, index) => checkCashDividend(dividend, index, assets)) ?? [];
  return [...checkRateCurve(['rate'], fields.rate), ...yields, ...cash];
}

function checkCashDividend(
  { amount, share, asset = 0 }: CashDividendField,
  index: number,
  assets: number,
): PointIssue[] {
  const path = ['cashDividends', index];
  if ((amount === undefined) === (share === undefined)) return [{ path, message: 'needs either an amount or a share' }];
  if (asset < assets) return [];
  return [
    {
      path: [...path, 'asset'],
      message: `must be from 0 to ${assets - 1}, as there are ${assets} spots, not ${asset}`,
    },
  ];
}
