// With no volatility there is one path: the log return grows evenly to `growth`, and cash by e^`interest`.
import { exp } from '@tailrun/kernels';
import { extremumSoFar } from '../contracts/lookback';
import { rounded, scaled, sum, ZERO, type Bounded } from './bounded';
import { knockOf, type Knock } from './knock';
import { logReturn, terminalPayoff, vanillaPayoff, type Interval, type Payoff } from './payoff';
import type { AnyContract, Contract } from './specs';

/** A path that passes this close to a jump in the payoff lands on a side that rounding decides. */
const TIE = 1e-12;

export function zeroVolatilityPayoff(
  contract: AnyContract,
  spot: number,
  growth: number,
  interest: number,
): Bounded | null {
  const payoff = terminalPayoff(contract, spot);
  if (payoff) return payoffAt(payoff, growth);
  const knock = knockOf(contract, spot);
  if (knock) return knockPayoff(knock, growth, interest);
  return contract.type === 'lookback' ? lookbackPayoff(contract, spot, growth) : null;
}

/** `null` on a tie. One at exactly 0 is no tie, as a path that never moves is never rounded. */
function isInside(x: number, { from, to }: Interval): boolean | null {
  const isTie = x !== 0 && Math.min(Math.abs(x - from), Math.abs(x - to)) < TIE;
  return isTie ? null : from < x && x < to;
}

export function payoffAt(payoff: Payoff, x: number): Bounded | null {
  const pays = isInside(x, payoff);
  if (pays === null) return null;
  return pays ? sum(rounded(payoff.asset * exp(x)), rounded(payoff.cash)) : ZERO;
}

function knockPayoff(knock: Knock, growth: number, interest: number): Bounded | null {
  const time = timeOfTouch(knock, growth);
  if (time === null) return null;
  if ((time === Infinity) !== (knock.direction === 'out')) return ZERO;
  const paid = payoffAt(knock.payoff, growth);
  return paid && knock.paidAtTouch ? scaled(paid, exp(interest * (1 - time))) : paid;
}

/** As a share of the maturity. It is infinite if there is no touch, and `null` on a tie. */
function timeOfTouch({ monitoring, corridorAt, startsTouched }: Knock, growth: number): number | null {
  if (startsTouched) return 0;
  // The path is monotone, so under continuous monitoring its end tells all.
  const dates = monitoring === 'continuous' ? 1 : monitoring;
  for (let date = 1; date <= dates; date++) {
    const { from, to } = corridorAt(date);
    const survives = isInside((growth * date) / dates, { from, to });
    if (survives === null) return null;
    if (!survives) return monitoring === 'continuous' ? (growth > 0 ? to : from) / growth : date / dates;
  }
  return Infinity;
}

function lookbackPayoff(contract: Contract<'lookback'>, spot: number, growth: number): Bounded | null {
  const { right, strike } = contract;
  const extremum = extremumSoFar(contract, spot);
  if (strike === undefined) return payoffAt(vanillaPayoff(right, extremum, spot), growth);
  const further = right === 'call' ? Math.max : Math.min;
  return payoffAt(vanillaPayoff(right, strike, spot), further(logReturn(extremum, spot), growth));
}
