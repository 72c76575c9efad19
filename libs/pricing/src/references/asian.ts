// Asian options with a closed form: those on a geometric mean under Black–Scholes (Kemna and Vorst 1990), and those on
// an arithmetic mean that are sure to end on one side of their strike. Dividends must be shares of the spot.
import { exp, expm1, log1p } from '@tailrun/kernels';
import { seasoningOf, type Asian } from '../contracts/asian';
import { signOf } from '../contracts/payoff';
import { knotsOf, varianceCurve, type VolatilityField } from '../problem/curves';
import { timesOfDates } from '../problem/grid';
import type { Quote } from '../problem/market';
import { datesToCome } from '../problem/schedule';
import { sumOver } from '../vectors';
import { rounded, sum, ZERO, type Bounded } from './bounded';
import { logGrowthOver } from './flat';
import { expectedPayoff, SMALLEST_DEVIATION, type Gaussian } from './gaussian';
import { cashPayoff, inTheMoney, vanillaPayoff, type Payoff } from './payoff';
import { payoffAt } from './zero-volatility';

/** `volatility` is that of a Black–Scholes model, or undefined for any other in which the forward is the mean spot. */
export function asianPayoff(option: Asian, quote: Quote, volatility?: VolatilityField): Bounded | null {
  const { fixed, share } = seasoningOf(option, quote.spot);
  if (option.average !== 'geometric') return arithmeticPayoff(option, quote, volatility === 0);
  if (volatility === undefined) return null;
  const toCome = meanLogReturn(option, quote, volatility);
  const law = { mean: fixed + share * toCome.mean, deviation: share * toCome.deviation };
  const payoff = payoffOf(option, quote.spot);
  if (law.deviation === 0) return payoffAt(payoff, law.mean);
  return law.deviation < SMALLEST_DEVIATION ? null : expectedPayoff(payoff, law);
}

function payoffOf({ right, strike, payout }: Asian, spot: number): Payoff {
  return payout === undefined
    ? vanillaPayoff(right, strike, spot)
    : cashPayoff(payout, inTheMoney(right, strike, spot));
}

function arithmeticPayoff(option: Asian, quote: Quote, isStill: boolean): Bounded | null {
  const { right, strike, payout } = option;
  const { fixed, share } = seasoningOf(option, quote.spot);
  if (!isStill && strike > fixed * quote.spot) return null;
  const mean = quote.spot * (fixed + share * meanForward(option, quote));
  const margin = sum(rounded(signOf(right) * mean, 64), rounded(-signOf(right) * strike));
  if (Math.abs(margin.value) <= margin.error) return null;
  if (margin.value < 0) return ZERO;
  return payout === undefined ? margin : rounded(payout);
}

/** From today to the last date, cut at every date or, if there are none, wherever the market changes. */
function periodsOf(option: Asian, quote: Quote, knots: readonly number[] = []): { from: number; to: number }[] {
  const { maturity, monitoring } = option;
  const changes = [...knots, ...quote.knots, ...quote.cashDividends.map(({ time }) => time)];
  const ends =
    monitoring === 'continuous'
      ? [...new Set([...changes.filter((time) => time > 0 && time < maturity), maturity])].sort((a, b) => a - b)
      : timesOfDates(datesToCome(option));
  return ends.map((to, i) => ({ from: ends[i - 1] ?? 0, to }));
}

/** Of the forward ÷ the spot, over the dates to come. */
function meanForward(option: Asian, quote: Quote): number {
  const periods = periodsOf(option, quote);
  if (option.monitoring !== 'continuous' || option.maturity === 0) {
    return sumOver(periods, ({ to }) => exp(logGrowthOver(quote, 0, to))) / periods.length;
  }
  return sumOver(periods, ({ from, to }) => {
    const rise = quote.carry(from, to) * (to - from);
    return (exp(logGrowthOver(quote, 0, from)) * (expm1(rise) / rise || 1) * (to - from)) / option.maturity;
  });
}

/** A move at the time t counts in the mean by w(t), the share of the dates that are still to come. */
function meanLogReturn(option: Asian, quote: Quote, volatility: VolatilityField): Gaussian {
  const { maturity } = option;
  const isContinuous = option.monitoring === 'continuous' && maturity > 0;
  const periods = periodsOf(option, quote, knotsOf(volatility));
  const varianceOver = varianceCurve(volatility);
  let [mean, variance] = [0, 0];
  for (const [i, { from, to }] of periods.entries()) {
    const own = varianceOver(from, to) * (to - from);
    // w at the period's start and end, between which it is linear.
    const [a, b] = [from, to].map((time) => (isContinuous ? 1 - time / maturity : 1 - i / periods.length));
    const drift = isContinuous ? quote.carry(from, to) * (to - from) : logGrowthOver(quote, from, to);
    mean += ((drift - own / 2) * (a + b)) / 2;
    variance += (own * (a * a + a * b + b * b)) / 3;
  }
  if (isContinuous) mean += sumOver(quote.cashDividends, ({ time, share }) => (1 - time / maturity) * log1p(-share));
  return { mean, deviation: Math.sqrt(variance) };
}
