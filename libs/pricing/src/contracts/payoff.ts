// The last stage of most contracts: from how far a path ends in the money to what it pays.
import { log, simd, type Column } from '@tailrun/kernels';
import type { Leg } from '../capabilities/concave-pieces';
import type { FinalTerms } from '../capabilities/conditioning';
import type { Block } from '../problem/block';
import type { Interval, Monitor } from '../problem/contract';

/** A log return that no path reaches. It stands for an absent bound, where an infinity would breed NaN. */
export const UNREACHABLE = 1e12;

export const EVERYWHERE: Interval = { lower: -UNREACHABLE, upper: UNREACHABLE };

export function overlap(a: Interval, b: Interval): Interval {
  return { lower: Math.max(a.lower, b.lower), upper: Math.min(a.upper, b.upper) };
}

export type Right = 'call' | 'put';

/** A call or put, which is digital if it has a payout. */
export interface Option {
  right: Right;
  strike: number;
  payout?: number;
}

export function signOf(right: Right): number {
  return right === 'call' ? 1 : -1;
}

/** The log return at which the spot stands at `level`. */
export function logLevel(level: number, spot: number): number {
  return Math.max(log(Math.max(level, 0) / spot), -UNREACHABLE);
}

export function writeSpots(count: number, out: Column, logReturn: Column, spot: number): void {
  simd.exponentials(count, out, logReturn);
  simd.affine(count, out, out, spot, 0);
}

/** Turns values of the underlying into margins: how far in the money they are. */
export function toMargin(count: number, values: Column, { right, strike }: Option): void {
  simd.affine(count, values, values, signOf(right), -signOf(right) * strike);
}

/** The same for an underlying that is a sum of legs. */
export function marginLegs({ right, strike }: Option, underlying: readonly Leg[]): Leg[] {
  return [...underlying, { amount: -strike }].map((leg) => ({ ...leg, amount: signOf(right) * leg.amount }));
}

/** Settles on the margins in `block.payoff`. Pays where the margin is positive: the margin, or else a fixed payout. */
function settleMargin({ count, payoff, paying }: Block, payout?: number): void {
  simd.exceeds(count, paying, payoff, 0);
  if (payout === undefined) simd.atLeast(count, payoff, payoff, 0);
  else simd.affine(count, payoff, paying, payout, 0);
}

export type WriteColumn = (block: Block, out: Column) => void;

/** For a contract that pays on a margin, whose shortfall is the margin's negative part. */
export function onMargin(writeMargins: WriteColumn, payout?: number): Pick<Monitor, 'settle' | 'shortfall'> {
  return {
    settle(block) {
      writeMargins(block, block.payoff);
      settleMargin(block, payout);
    },
    shortfall(block, out) {
      writeMargins(block, out);
      simd.affine(block.count, out, out, -1, 0);
      simd.atLeast(block.count, out, out, 0);
    },
  };
}

/** What is paid on the first asset's final spot. */
export interface FinalPayoff {
  /** The log returns at which it pays. */
  inTheMoney: Interval;
  /** The same payoff as a formula. */
  terms?: FinalTerms;
  settle(block: Block): void;
}

export function optionOnSpot(option: Option, spot: number): FinalPayoff {
  const strike = logLevel(option.strike, spot);
  const side = signOf(option.right);
  const vanilla = [
    { amount: side * spot, power: 1 },
    { amount: -side * option.strike, power: 0 },
  ];
  return {
    terms: {
      level: strike,
      side,
      payoff: option.payout === undefined ? vanilla : [{ amount: option.payout, power: 0 }],
      paying: [{ amount: 1, power: 0 }],
    },
    inTheMoney:
      option.right === 'call' ? { lower: strike, upper: UNREACHABLE } : { lower: -UNREACHABLE, upper: strike },
    settle(block) {
      writeSpots(block.count, block.payoff, block.logReturns[0], spot);
      toMargin(block.count, block.payoff, option);
      settleMargin(block, option.payout);
    },
  };
}

export function fixedPayment(payout: number): FinalPayoff {
  return {
    inTheMoney: EVERYWHERE,
    settle({ count, payoff, paying }) {
      simd.fill(count, payoff, payout);
      simd.fill(count, paying, 1);
    },
  };
}

/** The part of a monitor that settles such a payoff. Its shortfall is how far the log return is out of the money. */
export function onFinalSpot(payoff: FinalPayoff): Pick<Monitor, 'settle' | 'shortfall'> {
  return {
    settle: payoff.settle,
    shortfall(block, out) {
      simd.fill(block.count, out, 0);
      addFinalShortfall(block, out, payoff);
    },
  };
}

export function addFinalShortfall({ count, logReturns }: Block, out: Column, { inTheMoney }: FinalPayoff): void {
  simd.addBreach(count, out, logReturns[0], inTheMoney.lower, inTheMoney.upper);
}
