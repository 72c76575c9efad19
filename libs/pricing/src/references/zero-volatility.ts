// With no volatility there is one path: the log return grows evenly to `growth`.
import { exp } from '@tailrun/kernels';
import { rounded, sum, ZERO, type Bounded } from './bounded';
import { knockOf, type Knock } from './knock';
import { terminalPayoff, vanillaPayoff, type Interval, type Payoff } from './payoff';
import type { AnyContract, Contract } from './specs';

/** A path that passes this close to a jump in the payoff lands on a side that rounding decides. */
const TIE = 1e-12;

export function zeroVolatilityPayoff(contract: AnyContract, spot: number, growth: number): Bounded | null {
  const payoff = terminalPayoff(contract, spot);
  if (payoff) return payoffAt(payoff, growth);
  const knock = knockOf(contract, spot);
  if (knock) return knockPayoff(knock, growth);
  return contract.type === 'lookback' ? lookbackPayoff(contract, spot, growth) : null;
}

/** `null` on a tie. One at exactly 0 is no tie, as a path that never moves is never rounded. */
function isInside(x: number, { from, to }: Interval): boolean | null {
  const isTie = x !== 0 && Math.min(Math.abs(x - from), Math.abs(x - to)) < TIE;
  return isTie ? null : from < x && x < to;
}

function payoffAt(payoff: Payoff, x: number): Bounded | null {
  const pays = isInside(x, payoff);
  if (pays === null) return null;
  return pays ? sum(rounded(payoff.asset * exp(x)), rounded(payoff.cash)) : ZERO;
}

function knockPayoff(
  { payoff, direction, monitoring, corridorAt, startsTouched }: Knock,
  growth: number,
): Bounded | null {
  // The path is monotone, so under continuous monitoring its end tells all.
  const dates = monitoring === 'continuous' ? 1 : monitoring;
  let survives: boolean | null = !startsTouched;
  for (let date = 1; date <= dates && survives; date++) survives = isInside((growth * date) / dates, corridorAt(date));
  if (survives === null) return null;
  return survives === (direction === 'out') ? payoffAt(payoff, growth) : ZERO;
}

function lookbackPayoff({ right, strike }: Contract<'lookback'>, spot: number, growth: number): Bounded | null {
  if (strike === undefined) return payoffAt(vanillaPayoff(right, spot, spot), growth);
  return payoffAt(vanillaPayoff(right, strike, spot), right === 'call' ? Math.max(0, growth) : Math.min(0, growth));
}
