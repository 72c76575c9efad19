// The Black–Scholes formula in its general form: the mean of a payoff under a normal log return.
import { exp, log, normalCdf } from '@tailrun/kernels';
import { rounded, scaled, sum, ZERO, type Bounded } from './bounded';
import { isEmpty, type Payoff } from './payoff';
import { integrateSmooth } from './quadrature';

export interface Gaussian {
  mean: number;
  deviation: number;
}

/** Below this, the rounding of a strike's or barrier's logarithm alone could move the price by 1e-6. */
export const SMALLEST_DEVIATION = 1e-7;

/** The law of the log return of an asset whose forward is e^`logGrowth` times its spot. */
export function logReturnLaw(logGrowth: number, deviation: number): Gaussian {
  return { mean: logGrowth - (deviation * deviation) / 2, deviation };
}

/** log E[eˣ]. */
export function logGrowth({ mean, deviation }: Gaussian): number {
  return mean + (deviation * deviation) / 2;
}

/** The standard normal density, times e^`logWeight`. */
export function normalDensity(z: number, logWeight = 0): number {
  return exp(logWeight - (z * z) / 2) / Math.sqrt(2 * Math.PI);
}

/** Up to here the normal tail is a normal double; from here its asymptotic series is exact to rounding. */
const FAR_TAIL = 35;

function logTail(z: number): number {
  if (z < FAR_TAIL) return log(normalCdf(-z));
  let series = 1;
  for (let odd = 13; odd > 0; odd -= 2) series = 1 - (odd * series) / (z * z);
  return log(series / (z * Math.sqrt(2 * Math.PI))) - (z * z) / 2;
}

/** e^`logWeight` · P(Z > z), where either factor alone may be out of range. */
export function weightedTail(z: number, logWeight: number): Bounded {
  if (z === Infinity) return ZERO;
  const logChance = logTail(z);
  return rounded(exp(logWeight + logChance), 2 + Math.abs(logWeight) - 2 * logChance);
}

/** e^`logWeight` · P(from < Z < to), from the nearer tail. */
function weightedChance(from: number, to: number, logWeight: number): Bounded {
  if (from + to < 0) return weightedChance(-to, -from, logWeight);
  return sum(weightedTail(from, logWeight), scaled(weightedTail(to, logWeight), -1));
}

/** e^`logWeight` · E[payoff(X)]. */
export function expectedPayoff(payoff: Payoff, law: Gaussian, logWeight = 0): Bounded {
  if (isEmpty(payoff)) return ZERO;
  const { mean, deviation } = law;
  const from = (payoff.from - mean) / deviation;
  const to = (payoff.to - mean) / deviation;
  const steepness = 1 + deviation + Math.max(Math.abs(from), Math.abs(to));
  if ((to - from) * steepness < 2) return expectedNarrowPayoff(payoff, law, logWeight);

  const cash = scaled(weightedChance(from, to, logWeight), payoff.cash);
  if (payoff.asset === 0) return cash;
  const asset = weightedChance(from - deviation, to - deviation, logWeight + logGrowth(law));
  return sum(scaled(asset, payoff.asset), cash);
}

/** Over a narrow interval, as between a strike and a barrier next to it, the formula's four terms would cancel. */
function expectedNarrowPayoff(payoff: Payoff, { mean, deviation }: Gaussian, logWeight: number): Bounded {
  const { from, to, asset, cash } = payoff;
  const density = (x: number): number => normalDensity((x - mean) / deviation, logWeight) / deviation;
  const value = integrateSmooth((x) => (asset * exp(x) + cash) * density(x), from, to);
  const z = (from - mean) / deviation;
  // The payoff's own rounding is not counted: it is the same in every mirror image, so their cancelling leaves it small.
  return rounded(value, 2 + Math.abs(logWeight) + z * z);
}
