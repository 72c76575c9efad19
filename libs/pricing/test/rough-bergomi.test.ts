import { Random, simd, withArena } from '@tailrun/kernels';
import { estimate } from '@tailrun/pricing';
import { describe, expect, it } from 'vitest';
import { shareMeasure } from '../src/capabilities/tilting';
import { factorsOf } from '../src/models/rough-bergomi/factors';
import { resolvePoint } from '../src/point/resolve';
import { Problem } from '../src/problem/problem';
import { Moments } from '../src/sampling/moments';
import { independentNormals } from '../src/sampling/noise';
import { Sampler } from '../src/sampling/sampler';
import { roughBergomi } from './support/catalogue';
import { expectAgreement, warningCodes } from './support/statistics';

const rough = { ...roughBergomi, hurst: 0.07, eta: 1.9, rho: -0.9, forwardVariance: 0.04 };
const call = { type: 'european', right: 'call', strike: 100, maturity: 1 };
const HURSTS = [0.02, 0.1, 0.3, 0.499, 0.5];

const price = (model, contract, estimator, steps, seed = 1) =>
  estimate({ model, contract, estimator, simulation: { steps } }, { seed });
const mc = (samples) => ({ type: 'mc', samples });

/** The mean of what `write` makes of the paths. It sees them after each step. */
function meanOf(problem, blocks, write) {
  return withArena(() => {
    const [block, noise, moments] = [problem.createBlock(), independentNormals(new Random(1)), new Moments()];
    for (let i = 0; i < blocks; i++) {
      problem.start(block, block.payoff.length);
      block.payoff.fill(0);
      for (const step of problem.grid.steps) {
        noise.fill(block, step);
        problem.dynamics.step(block, step);
        write(block, step, block.payoff);
      }
      moments.addColumn(block.count, block.payoff);
    }
    return { estimate: moments.mean, stdError: moments.stdError };
  });
}

describe.each(HURSTS)('with H = %f', (hurst) => {
  const unevenly = { type: 'asian', right: 'put', strike: 100, monitoring: [0.003, 0.3, 0.31, 1.2, 2], maturity: 2 };

  it('the factors make the fractional kernel, from one step to the horizon', () => {
    const factors = factorsOf(hurst, 0.01, 5);
    for (let lag = 0.01; lag <= 5; lag *= 1.1) {
      const kernel = factors.reduce((sum, { rate, weight }) => sum + weight * Math.exp(-rate * lag), 0);
      expect(Math.abs(kernel / (Math.sqrt(2 * hurst) * lag ** (hurst - 0.5)) - 1)).toBeLessThan(0.003);
    }
  });

  it('the variance has the mean that it was given, on uneven steps', () => {
    const model = { ...rough, hurst, eta: 0.9 };
    const { problem } = resolvePoint({ model, contract: unevenly, estimator: mc(2), simulation: { steps: 10 } });
    const total = meanOf(problem, 400, ({ count, stepVariance }, _, out) =>
      simd.addScaled(count, out, stepVariance, 1),
    );
    expectAgreement(total, 2 * model.forwardVariance, 0.003);
  });

  it('the spot is a martingale over long steps, on curves', () => {
    const model = { ...rough, hurst, dividend: { times: [0.5, 1], zeroRates: [0.05, 0.02] } };
    expectAgreement(price(model, { ...call, strike: 0 }, mc(200_000), 3), 100 * Math.exp(-0.02), 0.001);
  });
});

it.each([0.02, 0.1, 0.4])("gives the log spot the model's skew on twelve steps, at H = %f", (hurst) => {
  const [eta, rho, forwardVariance] = [1, -0.9, 1e-6];
  const model = { ...rough, rate: 0, dividend: 0, hurst, eta, rho, forwardVariance };
  // With so little variance the log return is a martingale M, and E[M³] = 3ρ ∫∫ η·K(t − s)·E[√v(s)·v(t)] ds dt.
  const midpoints = Array.from({ length: 60 }, (_, i) => (i + 0.5) / 60);
  const mean = (value) => midpoints.reduce((sum, u) => sum + value(u), 0) / midpoints.length;
  const power = hurst + 0.5;
  /** ∫₀ᵉⁿᵈ K(τ)·value(τ) dτ, in the variable τ^(H + ½). */
  const overKernel = (end, value) =>
    ((Math.sqrt(2 * hurst) * end ** power) / power) * mean((u) => value(end * u ** (1 / power)));
  const covariance = (s, lag) => overKernel(s, (age) => Math.sqrt(2 * hurst) * (age + lag) ** (hurst - 0.5));
  const joint = (s, lag) => Math.exp(eta ** 2 * (covariance(s, lag) / 2 - s ** (2 * hurst) / 8));
  const skew = 3 * rho * eta * mean((s) => overKernel(1 - s, (lag) => joint(s, lag)));

  const { problem } = resolvePoint({ model, contract: call, estimator: mc(2), simulation: { steps: 12 } });
  const third = meanOf(problem, 1000, ({ logReturns: [x] }, { isLast }, out) => {
    for (let i = 0; isLast && i < out.length; i++) {
      const scaled = x[i] / Math.sqrt(forwardVariance);
      out[i] = scaled * (scaled * scaled - 3);
    }
  });
  expectAgreement(third, skew, 0.02);
});

it('is Black–Scholes without a volatility of the variance', () => {
  const { hurst, eta, rho, forwardVariance, ...market } = rough;
  const put = { ...call, right: 'put', strike: 40 };
  const black = estimate({ model: { ...market, type: 'black-scholes', volatility: 0.2 }, contract: put });
  expectAgreement(price({ ...rough, eta: 0 }, put, { type: 'auto' }, 4), black, 0.003);
});

it('keeps a coarse path close to the fine one whose normals it sums', () => {
  const { problem } = resolvePoint({ model: rough, contract: call, estimator: mc(2), simulation: { steps: 64 } });
  const varianceOf = (coarse) =>
    withArena(() => new Sampler({ fine: problem, coarse }, new Random(1)).tally(8192).payoffs.variance);
  expect(varianceOf(problem.with({ steps: 32 })) / varianceOf()).toBeLessThan(0.15);
});

it('prices a digital near 1e-8 alike by splitting and by auto', () => {
  const [model, digital] = [
    { ...rough, eta: 1 },
    { ...call, type: 'digital', right: 'put', strike: 3 },
  ];
  const split = price(model, digital, { type: 'ams', samples: 10_000, score: 'analytic' }, 32);
  expect(split.estimate).toSatisfy((value) => value > 1e-9 && value < 1e-7);
  expectAgreement(split, price(model, digital, { type: 'auto' }, 32, 2), 0.1);
});

describe('with a positive correlation', () => {
  const model = { ...rough, rho: 0.6 };

  it('the share measure weighs each path by its spot', () => {
    const { problem } = resolvePoint({ model, contract: call, estimator: mc(2), simulation: { steps: 6 } });
    const shared = new Problem(problem.get(shareMeasure)(), problem.contract, problem.discretisation);
    const below =
      (weight) =>
      ({ logReturns: [x] }, _, out) =>
        x.forEach((value, i) => (out[i] = value < 0 ? weight(value) : 0));
    const weighted = meanOf(
      problem,
      400,
      below((x) => Math.exp(x - model.rate + model.dividend)),
    );
    expectAgreement(
      meanOf(
        shared,
        400,
        below(() => 1),
      ),
      weighted,
      0.004,
    );
  });

  it('auto prices a call at parity with the put, and plain paths warn', () => {
    const far = { ...call, strike: 120 };
    const [callRun, putRun] = ['call', 'put'].map((right) => price(model, { ...far, right }, { type: 'auto' }, 16));
    const forward = 100 * Math.exp(-model.dividend) - 120 * Math.exp(-model.rate);
    expectAgreement(callRun, { ...putRun, estimate: putRun.estimate + forward }, 0.03);
    expect(warningCodes(callRun)).not.toContain('infinite-variance');
    expect(warningCodes(price(model, far, mc(1000), 4))).toContain('infinite-variance');
    expect(warningCodes(price({ ...model, eta: 0.2 }, call, mc(1000), 4))).toEqual([]);
  });
});

it.each([
  { hurst: 0.001, eta: 10, rho: 1, forwardVariance: 25 },
  { hurst: 0.5, eta: 10, rho: -1, forwardVariance: 25 },
  { hurst: 0.25, eta: 10, rho: 0.5, forwardVariance: 1e-12 },
])('gives finite prices at the limits of its fields: %o', (limits) => {
  for (const [maturity, steps] of [
    [100, 1],
    [100, 16],
    [1e-6, 16],
  ]) {
    for (const right of ['call', 'put']) {
      const { estimate: value } = price(
        { ...rough, ...limits },
        { ...call, right, maturity },
        { type: 'auto', samples: 1024 },
        steps,
      );
      expect(value).toSatisfy((worth) => worth >= 0 && worth < 200);
    }
  }
});
