// True values at risk and expected shortfalls, from reference prices. Where a contract pays the excess of something over
// its strike, the payoff's excess over any amount is the same contract at another strike. So the mean of that is a
// price, and its chance is that price's slope in the strike.
import { exp, expm1, inverseNormalCdf } from '@tailrun/kernels';
import type { Point, PricingOptions } from '../point/point';
import { resolvePoint } from '../point/resolve';
import { countDates } from '../problem/grid';
import { discountFactor } from '../problem/market';
import type { Problem } from '../problem/problem';
import { referencePrice, type ReferencePrice } from '.';

/** The search takes some thirty prices, and a quadrature's time grows with its dates. */
const MOST_DATES = 64;
/** 1 less a chance is good to about this much, which is too little for a remote tail. */
const CHANCE_ACCURACY = 1e-6;
/** As a share of the strike: wide enough for the prices' rounding, and narrow beside any tail's own scale. */
const BUMP = 1e-5;
const MOST_ITERATIONS = 60;

interface TrueRisk {
  valueAtRisk: number;
  expectedShortfall: number;
}

/** The fields that matter here, of any built-in contract. */
interface Terms {
  type: string;
  right?: 'call' | 'put';
  strike?: number;
  payout?: number;
  notional?: number;
  rebate?: number;
  paidAt?: string;
}

/** The mean undiscounted payoff of one unit of the contract, with some terms changed. It is NaN where none is known. */
type MeanPayoff = (changes: Partial<Terms>) => number;

export function referenceRisk(point: Point, options: PricingOptions): (TrueRisk & { method: string }) | null {
  const loss = point.risk && resolvePoint(point, options).loss;
  if (!loss || !followsFromPrices(point, loss.problem)) return null;
  const { problem, sign, tailChance } = loss;
  const { maturity } = problem.contract;
  const terms = point.contract as Terms;
  const drift = point.risk?.drift;

  const model = drift === undefined ? point.model : growingAt(drift, point.model);
  const growth = drift === undefined ? 1 / discountFactor(problem.model.rate, maturity) : exp(drift * maturity);
  const priceOf = (changes: Partial<Terms>): ReferencePrice | null =>
    referencePrice(model, { ...terms, notional: 1, ...changes } as Point['contract'], options);
  const meanPayoff: MeanPayoff = (changes) => growth * (priceOf(changes)?.price ?? NaN);
  const method = priceOf({})?.method;
  if (method === undefined) return null;

  const perUnit = hasFixedPayout(terms)
    ? fixedPayoutRisk(terms, meanPayoff, sign > 0, tailChance)
    : optionRisk(terms, meanPayoff, sign > 0, tailChance, problem.model.assets[0].spot);
  if (!perUnit || !Number.isFinite(perUnit.valueAtRisk + perUnit.expectedShortfall)) return null;
  const today = (amount: number): number => problem.discount * amount + 0;
  return { valueAtRisk: today(perUnit.valueAtRisk), expectedShortfall: today(perUnit.expectedShortfall), method };
}

function hasFixedPayout({ type, payout }: Terms): boolean {
  return payout !== undefined || type === 'outperformance-digital';
}

function followsFromPrices({ model, contract, risk }: Point, { contract: { monitoring } }: Problem): boolean {
  const terms = contract as Terms;
  if (terms.rebate || terms.paidAt === 'touch') return false;
  // Under another carry, a surface of implied volatilities would mean another model.
  if (risk?.drift !== undefined && 'impliedVolatilities' in model) return false;
  return hasFixedPayout(terms) || monitoring === 'continuous' || countDates(monitoring) <= MOST_DATES;
}

function growingAt(drift: number, model: Point['model']): Point['model'] {
  const noYield = 'spots' in model ? { dividends: model.spots.map(() => 0) } : { dividend: 0 };
  return { ...model, ...noYield, rate: drift };
}

const NO_RISK: TrueRisk = { valueAtRisk: 0, expectedShortfall: 0 };

function opposite({ right }: Terms): Terms['right'] {
  return right === 'put' ? 'call' : 'put';
}

function fixedPayoutRisk(terms: Terms, meanPayoff: MeanPayoff, isShort: boolean, tail: number): TrueRisk | null {
  const { payout = 1 } = terms;
  const paying = meanPayoff({}) / payout;
  if (isShort)
    return { valueAtRisk: paying > tail ? payout : 0, expectedShortfall: payout * Math.min(paying / tail, 1) };
  if (1 - paying > tail + CHANCE_ACCURACY) return NO_RISK;
  if (terms.type !== 'digital') return null;
  const unpaid = meanPayoff({ right: opposite(terms) }) / payout;
  return unpaid > tail ? NO_RISK : { valueAtRisk: -payout, expectedShortfall: payout * (unpaid / tail - 1) };
}

function optionRisk(
  terms: Terms,
  meanPayoff: MeanPayoff,
  isShort: boolean,
  tail: number,
  spot: number,
): TrueRisk | null {
  const { strike, right = 'call' } = terms;
  if (strike === undefined) return null;
  const unit = Math.abs(strike) || spot;
  const sideOf = (way: Terms['right']): number => (way === 'put' ? -1 : 1);
  const digital =
    (way: Terms['right']) =>
    (at: number): number =>
      meanPayoff({ type: 'digital', right: way, strike: at, payout: 1 });
  const bySlope = (at: number): number => slopeOf((moved) => meanPayoff({ strike: moved }), at, unit) * -sideOf(right);
  const chanceToPay = terms.type === 'european' ? digital(right) : bySlope;

  if (isShort) {
    const at = strikeWithChance(chanceToPay, tail, strike, sideOf(right), unit);
    const valueAtRisk = Math.abs(at - strike);
    const excess = meanPayoff({ strike: at }) / tail;
    // Right by a barrier that caps the payoff, the tail is too short for the bump.
    const isBlurred = terms.type !== 'european' && at !== strike && excess < 300 * BUMP * (Math.abs(at) || unit);
    return isBlurred ? null : { valueAtRisk, expectedShortfall: valueAtRisk + excess };
  }
  if (1 - chanceToPay(strike) > tail + CHANCE_ACCURACY) return NO_RISK;
  if (terms.type !== 'european') return null;
  // The holder's worst outcomes are those of the opposite option's writer, up to the strike.
  const other = opposite(terms);
  if (digital(other)(strike) >= tail) return NO_RISK;
  const at = strikeWithChance((moved) => -digital(other)(moved), -tail, strike, sideOf(right), unit);
  const valueAtRisk = -Math.abs(at - strike);
  const excess = meanPayoff({ right: other, strike: at }) - meanPayoff({ right: other });
  return { valueAtRisk, expectedShortfall: valueAtRisk + excess / tail };
}

function slopeOf(priceAt: (strike: number) => number, strike: number, unit: number): number {
  const width = BUMP * (Math.abs(strike) || unit);
  return (priceAt(strike + width) - priceAt(strike - width)) / (2 * width);
}

/**
 * The strike, from `strike` on to one side, at which a falling `chanceAt` comes down to `target`. It is `strike` if it
 * is there already, and NaN if the search fails. Chances may be given negated, where they rise.
 */
function strikeWithChance(
  chanceAt: (strike: number) => number,
  target: number,
  strike: number,
  side: number,
  unit: number,
): number {
  const strikeAt = (move: number): number => (side > 0 ? strike + unit * expm1(move) : strike * exp(-move));
  const deviations = (chance: number): number =>
    Math.sign(target) * inverseNormalCdf(Math.min(Math.max(Math.sign(target) * chance, 1e-300), 1 - 1e-16));
  const gapAt = (move: number): number => deviations(chanceAt(strikeAt(move))) - deviations(target);
  let [near, nearGap] = [0, gapAt(0)];
  if (!(nearGap > 0)) return nearGap <= 0 ? strike : NaN;
  let [far, farGap] = [0.25, gapAt(0.25)];
  for (; farGap > 0 && far < 100; farGap = gapAt(far)) [near, nearGap, far] = [far, farGap, 2 * far];

  // False position, in its Illinois form. A price so remote that it is unknown counts as beyond the target.
  for (let iteration = 0, lastSide = 0; iteration < MOST_ITERATIONS; iteration++) {
    const move = Number.isNaN(farGap) ? (near + far) / 2 : near + ((far - near) * nearGap) / (nearGap - farGap);
    const gap = gapAt(move);
    if (Math.abs(gap) < 1e-7) return strikeAt(move);
    if (gap > 0) [near, nearGap, farGap] = [move, gap, lastSide > 0 ? farGap / 2 : farGap];
    else [far, farGap, nearGap] = [move, gap, lastSide < 0 ? nearGap / 2 : nearGap];
    lastSide = gap > 0 ? 1 : -1;
  }
  return NaN;
}
