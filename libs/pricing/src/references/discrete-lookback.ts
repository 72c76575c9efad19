// Discretely monitored lookbacks under Black–Scholes. The maximum of a random walk has the law of the same walk put
// back to 0 whenever it falls below (Lindley 1952), so one density is enough; likewise the minimum.
import { exp } from '@tailrun/kernels';
import { signOf, type Right } from '../contracts/payoff';
import { rounded, sum, type Bounded } from './bounded';
import type { Seen } from './continuous-lookback';
import { logGrowth, type Gaussian } from './gaussian';
import { cashPayoff, inTheMoney, isEmpty, outside, vanillaPayoff } from './payoff';
import { isTooSlow, refine } from './refinement';
import { pointMass } from './walk';

/** The density stretches from 0 to the drift. This many standard deviations of it is as much as a walk can hold. */
const LONGEST_DRIFT = 1000;

export function discreteFixedLookback(
  right: Right,
  strike: number,
  { spot, extremum }: Seen,
  law: Gaussian,
  dates: number,
): Bounded | null {
  const toBeat = right === 'call' ? Math.max(strike, extremum) : Math.min(strike, extremum);
  const lockedIn = rounded(Math.abs(toBeat - strike));
  const payoff = vanillaPayoff(right, toBeat, spot);
  if (isEmpty(payoff)) return lockedIn;
  if (Math.abs(law.mean) > LONGEST_DRIFT * law.deviation) return null;
  const side = inTheMoney(right, spot, spot);
  const crossing = cashPayoff(1, outside(side)[0]);

  const excess = refine({ payoff, law, dates, corridor: side }, (walk) => {
    const move = walk.range(1);
    const mayCross = { from: -move.to, to: -move.from };
    let density = [pointMass(0, 1)];
    let likely = move;
    for (let date = 1; date < dates; date++) {
      // A path may have last stood at 0 on any earlier date.
      const { from, to } = walk.range(date);
      likely = { from: Math.min(likely.from, from, 0), to: Math.max(likely.to, to, 0) };
      const near = density.filter((panel) => (right === 'call' ? panel.from < mayCross.to : panel.to > mayCross.from));
      const putBack = pointMass(0, walk.expectedPayoff(near, crossing, 1).value);
      const moved = walk.advance(density, side, likely);
      density = right === 'call' ? [putBack, ...moved] : [...moved, putBack];
      if (isTooSlow(walk, date)) return null;
    }
    return walk.expectedPayoff(density, payoff, 1);
  });
  return excess && sum(lockedIn, excess);
}

export function discreteFloatingLookback(right: Right, seen: Seen, law: Gaussian, dates: number): Bounded | null {
  const { spot, extremum } = seen;
  const forward = spot * exp(logGrowth(law));
  const opposite = right === 'call' ? 'put' : 'call';
  if (extremum !== spot) {
    // It pays as if the extremum stood, and for any move beyond it.
    const beyond = discreteFixedLookback(opposite, extremum, seen, law, dates);
    return beyond && sum(beyond, rounded(signOf(right) * forward, 4), rounded(-signOf(right) * extremum));
  }
  // Seen backwards from maturity, with the asset as numeraire, a floating strike is a fixed one at the forward.
  const backwards = { mean: -law.mean - law.deviation * law.deviation, deviation: law.deviation };
  return discreteFixedLookback(opposite, forward, { spot: forward, extremum: forward }, backwards, dates);
}
