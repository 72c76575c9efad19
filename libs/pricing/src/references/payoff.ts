import { log } from '@tailrun/kernels';
import { signOf, type Right } from '../contracts/payoff';
import type { AnyContract } from './specs';

/** An open range of the log return x = log(S / spot). Either end may be infinite. */
export interface Interval {
  from: number;
  to: number;
}

/** Pays `asset`·eˣ + `cash` where the log return x lies in the interval, and nothing elsewhere. */
export interface Payoff extends Interval {
  asset: number;
  cash: number;
}

export const EVERYWHERE: Interval = { from: -Infinity, to: Infinity };

export function logReturn(level: number, spot: number): number {
  return level > 0 ? log(level / spot) : -Infinity;
}

export function inTheMoney(right: Right, strike: number, spot: number): Interval {
  const edge = logReturn(strike, spot);
  return right === 'call' ? { from: edge, to: Infinity } : { from: -Infinity, to: edge };
}

export function vanillaPayoff(right: Right, strike: number, spot: number): Payoff {
  const sign = signOf(right);
  return { ...inTheMoney(right, strike, spot), asset: sign * spot, cash: -sign * strike };
}

export function cashPayoff(cash: number, { from, to }: Interval): Payoff {
  return { from, to, asset: 0, cash };
}

/** `null` unless the contract looks at the final spot alone. */
export function terminalPayoff(contract: AnyContract, spot: number): Payoff | null {
  if (contract.type === 'european') return vanillaPayoff(contract.right, contract.strike, spot);
  if (contract.type === 'digital')
    return cashPayoff(contract.payout, inTheMoney(contract.right, contract.strike, spot));
  return null;
}

export function isEmpty({ from, to }: Interval): boolean {
  return !(from < to);
}

/** The part of a payoff or interval that lies within `bounds`. */
export function within<Part extends Interval>(whole: Part, bounds: Interval): Part {
  return { ...whole, from: Math.max(whole.from, bounds.from), to: Math.min(whole.to, bounds.to) };
}

/** What lies below an interval, and what lies above it. */
export function outside({ from, to }: Interval): Interval[] {
  return [
    { from: -Infinity, to: from },
    { from: to, to: Infinity },
  ].filter((side) => !isEmpty(side));
}
