// Continuously monitored barriers under Black–Scholes. The density of the paths that stay in the corridor is a sum of
// mirror images of the free density (Kunitomo and Ikeda 1992), or equally a sine series (Pelsser 2000).
import { exp, sin } from '@tailrun/kernels';
import { difference, scaled, sum, ZERO, type Bounded } from './bounded';
import { expectedPayoff, type Gaussian } from './gaussian';
import { isEmpty, outside, within, type Interval, type Payoff } from './payoff';
import { integrate } from './quadrature';

/** Each series is used on its own side of width = deviation, where its terms are below 1e-30 by this one. */
const TERMS = 7;

/** The mean payoff of the paths that never leave the corridor, which holds 0. */
export function continuousKnockOut(payoff: Payoff, corridor: Interval, law: Gaussian): Bounded {
  const inside = within(payoff, corridor);
  if (isEmpty(inside)) return ZERO;
  if (isNarrow(corridor, law)) return sineSeries(inside, corridor, law);
  return difference(expectedPayoff(inside, law), touchedAndBack(inside, corridor, law));
}

/** The mean payoff of the paths that touch a barrier. */
export function continuousKnockIn(payoff: Payoff, corridor: Interval, law: Gaussian): Bounded {
  // Few paths survive a narrow corridor, so here the difference loses nothing.
  if (isNarrow(corridor, law))
    return difference(expectedPayoff(payoff, law), continuousKnockOut(payoff, corridor, law));
  const endingOutside = outside(corridor).map((side) => expectedPayoff(within(payoff, side), law));
  return sum(...endingOutside, touchedAndBack(within(payoff, corridor), corridor, law));
}

function isNarrow({ from, to }: Interval, { deviation }: Gaussian): boolean {
  return to - from < deviation;
}

/** The mean payoff of the paths that touch a barrier and end inside the corridor. */
function touchedAndBack(inside: Payoff, corridor: Interval, { mean, deviation }: Gaussian): Bounded {
  const image = (start: number): Bounded =>
    Number.isFinite(start)
      ? expectedPayoff(inside, { mean: start + mean, deviation }, (start * mean) / (deviation * deviation))
      : ZERO;
  const period = 2 * (corridor.to - corridor.from);
  let total = sum(image(2 * corridor.from), image(2 * corridor.to));
  for (let n = 1; n <= TERMS; n++) {
    const reflected = sum(image(2 * corridor.from - n * period), image(2 * corridor.to + n * period));
    const shifted = sum(image(-n * period), image(n * period));
    total = sum(total, difference(reflected, shifted));
  }
  return total;
}

/** In a narrow corridor the images cancel almost wholly, while the first sine is nearly all of the density. */
function sineSeries(inside: Payoff, corridor: Interval, { mean, deviation }: Gaussian): Bounded {
  const width = corridor.to - corridor.from;
  const variance = deviation * deviation;

  function survivorDensity(x: number): number {
    const logTilt = (mean * (x - mean / 2)) / variance;
    let density = 0;
    for (let n = 1; n <= TERMS; n++) {
      const frequency = (n * Math.PI) / width;
      const mode = sin(-frequency * corridor.from) * sin(frequency * (x - corridor.from));
      density += mode * exp(logTilt - (frequency * frequency * variance) / 2);
    }
    return density;
  }

  const integral = integrate((x) => (inside.asset * exp(x) + inside.cash) * survivorDensity(x), inside.from, inside.to);
  return scaled(integral, 2 / width);
}
