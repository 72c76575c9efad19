// Rates and variances that change with time. Each is constant between its nodes, so that log discount factors and
// total variances are linear there. They start from 0 today, and keep their last slope beyond the last node.
import { exp, log } from '@tailrun/kernels';
import type { z } from 'zod';
import type { PointIssue } from '../errors';
import { countWhile } from '../vectors';
import * as field from '../fields';

/** A continuously compounded rate, or a variance a year, as its mean between two times: (1 ÷ (to − from)) ∫ r(t) dt. */
export type Curve = (from: number, to: number) => number;

export type RateField = field.InYears<z.output<typeof field.rateCurve>>;
export type VolatilityField = field.InYears<z.output<typeof field.volatilityCurve>>;

/** What 1 at `from` grows to by `to`. Under the carry that is the forward ÷ the spot. */
export function growth(curve: Curve, from: number, to: number): number {
  return from === to ? 1 : exp(curve(from, to) * (to - from));
}

export function discountFactor(rate: Curve, time: number): number {
  return time === 0 ? 1 : exp(-rate(0, time) * time);
}

export function rateCurve(rate: RateField): Curve {
  return typeof rate === 'number' ? () => rate : throughNodes(rate.times, totalRates(rate));
}

export function varianceCurve(volatility: VolatilityField): Curve {
  if (typeof volatility === 'number') return () => volatility * volatility;
  const variance = throughNodes(volatility.times, totalVariances(volatility));
  // Equal total variances may differ by rounding.
  return (from, to) => Math.max(variance(from, to), 0);
}

/** The square root of the mean variance. */
export function volatilityCurve(volatility: VolatilityField): Curve {
  const variance = varianceCurve(volatility);
  return typeof volatility === 'number' ? () => volatility : (from, to) => Math.sqrt(variance(from, to));
}

/** The times at which a curve may change its slope. */
export function knotsOf(curve: RateField | VolatilityField): number[] {
  return typeof curve === 'number' ? [] : curve.times.slice(0, -1);
}

/** With `amount` added to every zero rate or implied volatility. */
export function movedInParallel<Field extends RateField | VolatilityField>(curve: Field, amount: number): Field;
export function movedInParallel(curve: RateField | VolatilityField, amount: number): RateField | VolatilityField {
  if (typeof curve === 'number') return curve + amount;
  const { times } = curve;
  if ('volatilities' in curve) return { times, volatilities: curve.volatilities.map((value) => value + amount) };
  return { times, zeroRates: totalRates(curve).map((total, i) => (times[i] > 0 ? total / times[i] : 0) + amount) };
}

/** −log of the discount factor at each node. */
function totalRates({ times, zeroRates, discountFactors = [] }: Exclude<RateField, number>): number[] {
  return zeroRates?.map((rate, i) => rate * times[i]) ?? discountFactors.map((factor) => -log(factor));
}

function totalVariances({ times, volatilities }: Exclude<VolatilityField, number>): number[] {
  return volatilities.map((volatility, i) => volatility * volatility * times[i]);
}

/** The curve whose integral from today to each time is that node's total. */
function throughNodes(nodeTimes: readonly number[], nodeTotals: readonly number[]): Curve {
  const [times, totals] = [nodeTimes, nodeTotals].map((values) => (nodeTimes[0] > 0 ? [0, ...values] : values));
  const slopes = times.slice(1).map((end, i) => (totals[i + 1] - totals[i]) / (end - times[i]));

  const pieceAt = (time: number): number => countWhile(slopes.length - 1, (piece) => times[piece + 1] <= time);

  return (from, to) => {
    const [first, last] = [pieceAt(from), pieceAt(to)];
    if (first === last || to === times[first + 1]) return slopes[first];
    const between = totals[last] - totals[first + 1];
    return (slopes[first] * (times[first + 1] - from) + between + slopes[last] * (to - times[last])) / (to - from);
  };
}

type Path = PointIssue['path'];

export function checkRateCurve(path: Path, rate: RateField): PointIssue[] {
  if (typeof rate === 'number') return [];
  const { times, zeroRates, discountFactors } = rate;
  if (!zeroRates === !discountFactors) return [{ path, message: 'needs either zeroRates or discountFactors' }];
  const issues = checkNodes(path, times, zeroRates ? 'zeroRates' : 'discountFactors', zeroRates ?? discountFactors);
  if (issues.length > 0 || !discountFactors) return issues;

  const node = totalRates(rate).findIndex((total, i) => Math.abs(total) > field.MAX_RATE * times[i]);
  if (node < 0) return [];
  const message =
    times[node] === 0
      ? `must be 1, as its time is today, not ${discountFactors[node]}`
      : `${discountFactors[node]} means a zero rate beyond the limit of ±${field.MAX_RATE} (200% a year)`;
  return [{ path: [...path, 'discountFactors', node], message }];
}

export function checkVolatilityCurve(path: Path, volatility: VolatilityField): PointIssue[] {
  if (typeof volatility === 'number') return [];
  const { times, volatilities } = volatility;
  const issues = checkNodes(path, times, 'volatilities', volatilities);
  if (issues.length > 0) return issues;

  const totals = totalVariances(volatility);
  const node = totals.findIndex((total, i) => total < totals[i - 1] * (1 - 1e-12));
  if (node < 0) return [];
  const least = Math.sqrt(totals[node - 1] / times[node]).toPrecision(4);
  const message = `${volatilities[node]} makes the total variance fall, which is an arbitrage. After ${volatilities[node - 1]} it must be above ${least}`;
  return [{ path: [...path, 'volatilities', node], message }];
}

function checkNodes(path: Path, times: number[], name: string, values: number[] = []): PointIssue[] {
  if (values.length !== times.length) {
    return [{ path: [...path, name], message: `has ${values.length} values, but there are ${times.length} times` }];
  }
  if (times.at(-1) === 0) return [{ path: [...path, 'times'], message: 'needs a time after today' }];
  return field.checkRising([...path, 'times'], times);
}
