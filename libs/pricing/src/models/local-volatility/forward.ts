// A spot that will pay cash dividends cannot be below their value, the reserve. What is above it can follow a local
// volatility (Bühler 2010):
//
//   spot = reserve + (forward − reserve)·X,   for a martingale X that starts at 1 and does not jump.
//
// An option on the spot is then one on X, at another strike and another implied volatility.
import { exp, log, normalCdf } from '@tailrun/kernels';
import { SAME_TIME } from '../../problem/grid';
import { growth, type CashDividend, type Curve } from '../../problem/market';
import { locate } from './spline';

/** At some time, once any dividend of that time is paid. */
export interface Forward {
  forward: number;
  reserve: number;
}

export interface ForwardCurve {
  at(time: number): Forward;
  /** When it jumps. */
  times: readonly number[];
}

export function forwardCurve(spot: number, carry: Curve, dividends: readonly CashDividend[]): ForwardCurve {
  // With the carry and the shares that were paid taken out, both are constant between dividends.
  const [kept, paid] = [[1], [0]];
  for (const [i, { time, amount, share }] of dividends.entries()) {
    kept.push(kept[i] * (1 - share));
    paid.push(paid[i] + amount / (kept[i + 1] * growth(carry, 0, time)));
  }
  const times = dividends.map(({ time }) => time);
  const starts = [0, ...times];
  return {
    times,
    at(time) {
      const { index } = locate(starts, time * (1 + 2 * SAME_TIME));
      const scale = kept[index] * growth(carry, 0, time);
      return { forward: scale * (spot - paid[index]), reserve: scale * (paid[dividends.length] - paid[index]) };
    },
  };
}

/** The log of X where the spot is at the strike. It is −∞ at the reserve and below. */
export function moneynessOf(strike: number, { forward, reserve }: Forward): number {
  return strike > reserve ? log((strike - reserve) / (forward - reserve)) : -Infinity;
}

/** Beyond so many standard deviations prices underflow, and are equal where the counts of deviations are. */
const FAR = 30;
const MAX_DEVIATION = 20;

/** The standard deviation at which the option on X has the price that `deviation` gives that on the spot, or NaN. */
export function deviationAboveReserve(deviation: number, strike: number, { forward, reserve }: Forward): number {
  if (reserve === 0) return deviation;
  const [before, after] = [log(strike / forward), moneynessOf(strike, { forward, reserve })].map(Math.abs);
  if (before > FAR * deviation && strike > reserve) return (deviation * after) / before;
  const lesser = Math.min(strike, forward);
  const price = (outOfTheMoney(before, deviation) * lesser) / (lesser - reserve);
  if (!(strike > reserve && price < outOfTheMoney(after, MAX_DEVIATION))) return NaN;
  let [low, high] = [deviation, MAX_DEVIATION];
  for (let halving = 0; halving < 64; halving++) {
    const middle = (low + high) / 2;
    if (outOfTheMoney(after, middle) < price) low = middle;
    else high = middle;
  }
  return low;
}

/** Black's price, as a share of the lesser of strike and forward, whose logs are `distance` apart. */
function outOfTheMoney(distance: number, deviation: number): number {
  const depth = distance / deviation;
  return normalCdf(deviation / 2 - depth) - exp(distance) * normalCdf(-deviation / 2 - depth);
}
