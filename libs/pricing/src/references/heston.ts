import { explosionTime } from '../models/heston';
import { Complex, logRatio, meanDecay } from './complex';
import type { Transform } from './fourier';
import type { Model } from './specs';

type Heston = Model<'heston'>;

/** Whether the variance follows a fixed curve: it has no noise, or starts at 0 and is never pulled away. */
export function hasKnownVariance({ v0, kappa, theta, xi }: Heston): boolean {
  return xi === 0 || (v0 === 0 && kappa * theta === 0);
}

export function averageVariance({ v0, kappa, theta }: Heston, maturity: number): number {
  return theta + (v0 - theta) * meanDecay(new Complex(kappa * maturity)).re;
}

/** Heston's transform on its continuous branch (Albrecher et al. 2007), arranged never to divide by a small ξ or κ. */
export function hestonTransform(model: Heston, maturity: number): Transform {
  const { rate, dividend, v0, kappa, theta, xi, rho } = model;
  const logGrowth = (rate - dividend) * maturity;

  function cumulant(z: Complex): Complex {
    const convexity = z.times(z.scaled(1, -1));
    const beta = z.scaled(-rho * xi, kappa);
    const root = discriminant(model, z).sqrt();
    // (β − root) / ξ², by whichever of its two forms does not cancel.
    const isAligned = beta.re * root.re + beta.im * root.im > 0;
    const limit = isAligned ? convexity.over(beta.plus(root)) : beta.minus(root).scaled(1 / (xi * xi));
    const decayTime = meanDecay(root.scaled(maturity)).scaled(maturity);
    const excess = limit.times(decayTime).scaled((xi * xi) / 2);

    const perVariance = convexity.times(decayTime).over(excess.scaled(2, 2));
    const perInflow = limit.times(decayTime.times(logRatio(excess)).scaled(-1, maturity));
    return z
      .scaled(logGrowth)
      .plus(perVariance.scaled(v0))
      .plus(perInflow.scaled(kappa * theta));
  }

  return { logGrowth, cumulant, hasMoment: (power) => maturity < explosionTime(model, power) };
}

/** (κ − ρξz)² − ξ²z(z − 1), multiplied out, because its z² terms cancel at ρ = ±1. */
function discriminant({ kappa, xi, rho }: Heston, z: Complex): Complex {
  const slope = z.scaled(-xi * xi * (1 - rho) * (1 + rho), xi * (xi - 2 * kappa * rho));
  return slope.times(z).scaled(1, kappa * kappa);
}
