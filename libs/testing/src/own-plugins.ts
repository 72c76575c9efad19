// Plug-ins as users would write them, and true prices for the CEV example.
import { fileURLToPath } from 'node:url';
import { defineEstimator, defineModel } from '@tailrun/pricing';

export function exampleFile(path: string): string {
  return fileURLToPath(new URL(`../../../examples/${path}`, import.meta.url));
}

const number = { type: 'number' } as const;

/** Euler's step with full truncation, as the built-in scheme of that name takes it. */
export const ownHeston = defineModel({
  type: 'own-heston',
  parameters: { v0: number, kappa: number, theta: number, xi: number, rho: number },
  drivers: 2,
  start: ({ spot, v0 }) => [spot, v0],
  step(state, normals, { dt, carry }, { kappa, theta, xi, rho }) {
    const variance = Math.max(state[1], 0);
    const deviation = Math.sqrt(variance * dt);
    state[0] *= 1 + carry * dt + deviation * (Math.sqrt(1 - rho * rho) * normals[0] + rho * normals[1]);
    state[1] += kappa * (theta - variance) * dt + xi * deviation * normals[1];
  },
});

export const plainEstimator = defineEstimator({
  type: 'plain',
  parameters: { samples: { type: 'integer', default: 10_000 } },
  run({ problem, random }, { samples }) {
    const { payoffs } = problem.evaluate(random.normals(samples * problem.dimension));
    let [sum, squares] = [0, 0];
    for (let i = 0; i < samples; i++) {
      sum += payoffs[i];
      squares += payoffs[i] * payoffs[i];
    }
    const estimate = sum / samples;
    return { estimate, stdError: Math.sqrt((squares / samples - estimate * estimate) / (samples - 1)) };
  },
});

/**
 * Under CEV with β = ½ the final spot is the sum of a Poisson number of exponentials (Feller 1951), so it is 0 if that
 * number is.
 */
export function squareRootCev(
  { spot, rate, dividend = 0, sigma }: { spot: number; rate: number; dividend?: number; sigma: number },
  maturity: number,
): { chanceOfZero: number; call(strike: number): number } {
  const carry = rate - dividend;
  const scale = ((sigma * sigma) / 2) * (carry === 0 ? maturity : Math.expm1(carry * maturity) / carry);
  const meanCount = (spot * Math.exp(carry * maturity)) / scale;

  function call(strike: number): number {
    const x = strike / scale;
    // The sum of n exponentials exceeds x as often as a Poisson count of mean x is below n.
    let [chanceOfN, chanceOfCount, beyond, excess, price] = [Math.exp(-meanCount), Math.exp(-x), 0, 0, 0];
    for (let n = 1; n < 10 * (meanCount + x) + 100; n++) {
      chanceOfN *= meanCount / n;
      beyond += chanceOfCount;
      chanceOfCount *= x / n;
      excess += scale * beyond;
      price += chanceOfN * excess;
    }
    return price * Math.exp(-rate * maturity);
  }
  return { chanceOfZero: Math.exp(-meanCount), call };
}
