import { exp, log } from '@tailrun/kernels';
import type { Errors } from '../file/errors';
import { toValue, type MapNode, type Node, type Path } from '../file/node';
import { normalise } from '../file/normalise';
import type { Shape } from '../file/shape';

/** A range is counted before any of it is built, and may be far too long to build. */
export interface Range {
  count: bigint;
  valueAt(index: number): number;
}

interface Bounds {
  from: number;
  to: number;
  step?: number;
  count?: number;
  scale?: 'linear' | 'log';
}

export const RANGE_KEYS = ['from', 'to', 'step', 'count', 'scale'];

/** Enough that a quotient which does not end is still rounded to the nearest double. */
const GUARD_DIGITS = 30;
/** Few enough to absorb the error of exp and log, so that 1e-4 to 1e-1 passes through exactly 0.001. */
const LOG_SCALE_DIGITS = 12;

/** Reads `{ from, to, step }` or `{ from, to, count, scale }` over a numeric field. */
export function readRange(written: MapNode, field: Shape, path: Path, errors: Errors): { clean: Node; range?: Range } {
  const bound: Shape = { keywords: [], number: field.number ?? { whole: false, percent: false } };
  const fields = new Map(['from', 'to', 'step'].map((key) => [key, bound]))
    .set('count', { keywords: [], number: { whole: true, percent: false } })
    .set('scale', { keywords: ['linear', 'log'] });
  const clean = normalise(written, { keywords: [], fields }, path, errors) as MapNode;
  if ([...clean.fields.values()].some(({ kind }) => kind === 'refused')) return { clean };

  const bounds = toValue(clean) as Bounds;
  const fault = faultOf(bounds);
  if (fault) return { clean: errors.add(written.place, path, fault) };
  const range = rangeOf(bounds);
  return { clean, range: bound.number?.whole ? { ...range, valueAt: (i) => Math.round(range.valueAt(i)) } : range };
}

function faultOf({ from, to, step, count, scale }: Partial<Bounds>): string | undefined {
  if (from === undefined || to === undefined) return 'A range needs from and to, with a step or a count.';
  if (step === undefined && count === undefined) return 'A range needs a step or a count.';
  if (step !== undefined && count !== undefined) return 'A range takes a step or a count. Keep one of them.';
  if (step === 0) return 'A step of 0 never reaches the end. Make it larger.';
  if (step !== undefined && step < 0 && from < to) return `A negative step leads away from ${to}. Write ${-step}.`;
  if (count !== undefined && count < (from === to ? 1 : 2))
    return 'A range holds both its ends. Give a count of 2 or more.';
  if (scale !== 'log') return undefined;
  if (step !== undefined) return 'A log scale has no fixed step. Give a count instead.';
  return Math.sign(from) * Math.sign(to) > 0 ? undefined : 'A log scale cannot reach or cross 0. Use the linear scale.';
}

function rangeOf({ from, to, step, count = 1, scale }: Bounds): Range {
  if (step !== undefined) return stepped(from, to, Math.abs(step));
  const inner = scale === 'log' ? logSpaced(from, to, count - 1) : evenlySpaced(from, to, count - 1);
  return { count: BigInt(count), valueAt: (index) => (index === 0 ? from : index === count - 1 ? to : inner(index)) };
}

function stepped(from: number, to: number, stepSize: number): Range {
  const { units, exponent } = inCommonUnits([from, to, to < from ? -stepSize : stepSize]);
  const [first, last, step] = units;
  return {
    count: (last - first) / step + 1n,
    valueAt: (index) => Number(`${first + BigInt(index) * step}e${exponent}`),
  };
}

function evenlySpaced(from: number, to: number, gaps: number): (index: number) => number {
  const { units, exponent } = inCommonUnits([from, to], GUARD_DIGITS);
  const [first, last] = units;
  return (index) => Number(`${first + ((last - first) * BigInt(index)) / BigInt(gaps)}e${exponent}`);
}

function logSpaced(from: number, to: number, gaps: number): (index: number) => number {
  const [first, last] = [log(Math.abs(from)), log(Math.abs(to))];
  return (index) =>
    Math.sign(from) * Number(exp(first + ((last - first) * index) / gaps).toPrecision(LOG_SCALE_DIGITS));
}

/** The numbers as the decimals that they were written as: whole multiples of one power of ten. */
function inCommonUnits(numbers: number[], extraDigits = 0): { units: bigint[]; exponent: number } {
  const decimals = numbers.map((number) => {
    const [mantissa, power] = number.toExponential().split('e');
    const [whole, fraction = ''] = mantissa.split('.');
    return { digits: whole + fraction, exponent: Number(power) - fraction.length };
  });
  const exponent = Math.min(...decimals.map((decimal) => decimal.exponent)) - extraDigits;
  return {
    units: decimals.map((decimal) => BigInt(decimal.digits + '0'.repeat(decimal.exponent - exponent))),
    exponent,
  };
}
