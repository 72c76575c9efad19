// What 1 that is paid at the first touch of a continuous barrier grows to by maturity, on average, under Black–Scholes.
// Time runs from 0 to 1 here, and `interest` is the rate × the maturity.
import { exp } from '@tailrun/kernels';
import { scaled, sum, type Bounded } from './bounded';
import { continuousKnockIn } from './continuous-barrier';
import { weightedTail, type Gaussian } from './gaussian';
import { cashPayoff, EVERYWHERE, type Interval } from './payoff';
import { integrate } from './quadrature';

const PANELS = 16;
/** A drift of more standard deviations than this makes the touch too sudden for the quadrature to be sure to see it. */
const STEEPEST = 50;

export function paidAtContinuousTouch(corridor: Interval, law: Gaussian, interest: number): Bounded | null {
  const { mean, deviation } = law;
  const levels = [corridor.from, corridor.to].filter(Number.isFinite);
  const square = mean * mean + 2 * interest * deviation * deviation;
  if (levels.length === 1 && square > 0) {
    return oneBarrier(Math.abs(levels[0]), Math.sign(levels[0]) * mean, Math.sqrt(square), deviation, interest);
  }
  return Math.abs(mean) > STEEPEST * deviation ? null : byParts(corridor, law, interest);
}

/** Reiner and Rubinstein (1991). The drift is that towards the barrier, and `speed` is √(drift² + 2·interest·variance). */
function oneBarrier(distance: number, drift: number, speed: number, deviation: number, interest: number): Bounded {
  const variance = deviation * deviation;
  // (drift ∓ speed) ÷ variance. Their product is known, which gives the one that would cancel.
  const large = (drift >= 0 ? drift + speed : drift - speed) / variance;
  const small = (-2 * interest) / (variance * large);
  const [direct, reflected] = drift >= 0 ? [small, large] : [large, small];
  return sum(
    weightedTail((distance - speed) / deviation, interest + distance * direct),
    weightedTail((distance + speed) / deviation, interest + distance * reflected),
  );
}

/** P(1) + ∫ interest · e^(interest·(1 − t)) · P(t) dt, where P(t) is the chance of a touch by t. */
function byParts(corridor: Interval, { mean, deviation }: Gaussian, interest: number): Bounded {
  const touchedBy = (time: number): Bounded =>
    continuousKnockIn(cashPayoff(1, EVERYWHERE), corridor, {
      mean: mean * time,
      deviation: deviation * Math.sqrt(time),
    });
  // Over u = √t, since a barrier that is near is touched early.
  const earned = integrate((u) => 2 * u * exp(interest * (1 - u * u)) * touchedBy(u * u).value, 0, 1, PANELS);
  return sum(touchedBy(1), scaled(earned, interest));
}
