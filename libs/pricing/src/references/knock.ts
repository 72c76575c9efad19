import { cashPayoff, EVERYWHERE, logReturn, vanillaPayoff, type Interval, type Payoff } from './payoff';
import type { AnyContract, Contract } from './specs';

/** A payoff that is switched on or off when the log return leaves a corridor. */
export interface Knock {
  payoff: Payoff;
  direction: 'in' | 'out';
  monitoring: number | 'continuous';
  /** Dates count from 1. */
  corridorAt(date: number): Interval;
  startsTouched: boolean;
  paidAtTouch: boolean;
}

export function knockOf(contract: AnyContract, spot: number): Knock | null {
  if (contract.type === 'barrier' || contract.type === 'touch') return barrierKnock(contract, spot);
  if (contract.type === 'lookback-digital') return lookbackDigitalKnock(contract, spot);
  return null;
}

function barrierKnock(contract: Contract<'barrier' | 'touch'>, spot: number): Knock {
  const { knock, monitoring, lower = 0, upper = Infinity } = contract;
  const edgeAt = (levels: number | number[], date: number): number =>
    logReturn(Array.isArray(levels) ? levels[date - 1] : levels, spot);
  const corridorAt = (date: number): Interval => ({ from: edgeAt(lower, date), to: edgeAt(upper, date) });
  const isTouch = contract.type === 'touch';
  const payoff = isTouch
    ? cashPayoff(contract.payout, EVERYWHERE)
    : vanillaPayoff(contract.right, contract.strike, spot);
  const paidAtTouch = isTouch && contract.paidAt === 'touch';
  return { payoff, direction: knock, monitoring, corridorAt, startsTouched: !holdsSpot(corridorAt(1)), paidAtTouch };
}

/** A lookback digital is cash, knocked in at the strike. */
function lookbackDigitalKnock(
  { right, strike, payout, monitoring, extremum }: Contract<'lookback-digital'>,
  spot: number,
): Knock {
  const edge = logReturn(strike, spot);
  const corridor = right === 'call' ? { from: -Infinity, to: edge } : { from: edge, to: Infinity };
  const payoff = cashPayoff(payout, EVERYWHERE);
  const wasReached = extremum !== undefined && (right === 'call' ? extremum >= strike : extremum <= strike);
  const startsTouched = wasReached || !holdsSpot(corridor);
  return { payoff, direction: 'in', monitoring, corridorAt: () => corridor, startsTouched, paidAtTouch: false };
}

function holdsSpot({ from, to }: Interval): boolean {
  return from < 0 && 0 < to;
}
