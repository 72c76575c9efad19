// Discretely monitored barriers under Black–Scholes: follow the density of the paths that have touched no barrier yet.
// The last step is taken in closed form, so the payoff's kink never meets the quadrature.
import { exp } from '@tailrun/kernels';
import { scaled, sum, ZERO, type Bounded } from './bounded';
import type { Gaussian } from './gaussian';
import { isEmpty, outside, within, type Interval, type Payoff } from './payoff';
import { isTooSlow, refine } from './refinement';
import { pointMass } from './walk';

/** The corridor at each of the dates 1 to `dates`. */
interface DatedCorridor {
  dates: number;
  corridorAt(date: number): Interval;
}

export function discreteKnockOut(payoff: Payoff, { dates, corridorAt }: DatedCorridor, law: Gaussian): Bounded | null {
  const finalPayoff = within(payoff, corridorAt(dates));
  if (isEmpty(finalPayoff)) return ZERO;
  return refine({ payoff, law, dates, corridor: corridorAt(1) }, (walk) => {
    let survivors = [pointMass(0, 1)];
    for (let date = 1; date < dates; date++) {
      survivors = walk.advance(survivors, corridorAt(date), walk.range(date));
      if (isTooSlow(walk, date)) return null;
    }
    return walk.expectedPayoff(survivors, finalPayoff, 1);
  });
}

/**
 * Sums over the date of the first touch, after which a path holds a vanilla. Vanilla minus knock-out would cancel.
 * For a payment at the touch, `interest` is the rate × the maturity.
 */
export function discreteKnockIn(
  payoff: Payoff,
  { dates, corridorAt }: DatedCorridor,
  law: Gaussian,
  interest = 0,
): Bounded | null {
  if (isEmpty(payoff)) return ZERO;
  return refine({ payoff, law, dates, corridor: corridorAt(1) }, (walk) => {
    let survivors = [pointMass(0, 1)];
    let total = ZERO;
    for (let date = 1; date < dates; date++) {
      const likely = walk.range(date);
      const touching = outside(corridorAt(date)).flatMap((side) => walk.advance(survivors, side, likely));
      total = sum(
        total,
        scaled(walk.expectedPayoff(touching, payoff, dates - date), exp(interest * (1 - date / dates))),
      );
      survivors = walk.advance(survivors, corridorAt(date), likely);
      if (isTooSlow(walk, date)) return null;
    }
    const touchingLast = outside(corridorAt(dates)).map((side) =>
      walk.expectedPayoff(survivors, within(payoff, side), 1),
    );
    return sum(total, ...touchingLast);
  });
}
