// Continuously monitored lookbacks under Black–Scholes (Conze and Viswanathan 1991). By the reflection principle, each
// is a vanilla plus a premium for the paths that went further than where they end.
import { exp } from '@tailrun/kernels';
import type { Right } from '../contracts/payoff';
import { difference, rounded, scaled, sum, ZERO, type Bounded } from './bounded';
import { expectedPayoff, normalDensity, weightedTail, type Gaussian } from './gaussian';
import { logReturn, vanillaPayoff } from './payoff';

type Extremum = 'maximum' | 'minimum';

/** Today's spot, and the extremum so far, which includes it. */
export interface Seen {
  spot: number;
  extremum: number;
}

export function continuousFixedLookback(
  right: Right,
  strike: number,
  { spot, extremum }: Seen,
  law: Gaussian,
): Bounded {
  const toBeat = right === 'call' ? Math.max(strike, extremum) : Math.min(strike, extremum);
  const premium = reflectionPremium(right === 'call' ? 'maximum' : 'minimum', Math.abs(logReturn(toBeat, spot)), law);
  const lockedIn = rounded(Math.abs(toBeat - strike));
  return sum(lockedIn, expectedPayoff(vanillaPayoff(right, toBeat, spot), law), scaled(premium, spot));
}

export function continuousFloatingLookback(right: Right, { spot, extremum }: Seen, law: Gaussian): Bounded {
  const premium = reflectionPremium(right === 'call' ? 'minimum' : 'maximum', Math.abs(logReturn(extremum, spot)), law);
  return sum(expectedPayoff(vanillaPayoff(right, extremum, spot), law), scaled(premium, spot));
}

/** Below this the closed form is near 0/0, as when the rate equals the dividend, and two Taylor terms are exact. */
const SMALL_CARRY = 1e-5;

/** The integral of e^(βy) · Φ(−(y + m) / s) from `distance` up, with m the drift towards the extremum. */
function reflectionPremium(extremum: Extremum, distance: number, { mean, deviation }: Gaussian): Bounded {
  if (distance === Infinity) return ZERO;
  const direction = extremum === 'maximum' ? 1 : -1;
  const drift = direction * mean;
  const beta = direction + (2 * drift) / (deviation * deviation);
  const carry = beta * deviation;
  const z = (distance + drift) / deviation;

  if (Math.abs(carry) >= SMALL_CARRY) {
    const tilted = weightedTail(z - carry, (carry * carry) / 2 - beta * drift);
    return scaled(difference(tilted, weightedTail(z, beta * distance)), 1 / beta);
  }
  const tail = weightedTail(z, 0);
  const firstMoment = difference(rounded(normalDensity(z), 2 + z * z), scaled(tail, z));
  const secondMoment = difference(tail, scaled(firstMoment, z));
  return scaled(sum(firstMoment, scaled(secondMoment, carry / 2)), deviation * exp(beta * distance));
}
