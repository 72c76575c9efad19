import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Complex } from '../../src/references/complex';
import { hestonTransform } from '../../src/references/heston';
import {
  between,
  blackScholesModels,
  expectClose,
  forAll,
  logBetween,
  market,
  oneOf,
  opposite,
  price,
  reference,
  rights,
  simpson,
} from './support';

const terms = { right: rights, strike: logBetween(20, 500), maturity: logBetween(0.02, 30) };
const types = oneOf('european', 'digital');
const sometimes = (usual, ...edges) => fc.oneof({ arbitrary: usual, weight: 3 }, oneOf(...edges));

const hestonModels = fc.record({
  type: fc.constant('heston'),
  ...market,
  v0: logBetween(0.002, 0.5),
  kappa: sometimes(logBetween(0.05, 10), 0, 1e-9),
  theta: logBetween(0.002, 0.5),
  xi: sometimes(logBetween(0.05, 3), 1e-9),
  rho: sometimes(between(-1, 1), -1, 1),
});

const kouModels = fc.record({
  type: fc.constant('kou'),
  ...market,
  volatility: sometimes(logBetween(0.02, 0.6), 0),
  lambda: logBetween(0.01, 30),
  pUp: sometimes(between(0, 1), 0, 1),
  etaUp: logBetween(1.5, 60),
  etaDown: logBetween(0.5, 60),
});

/** Σ Poisson(n; mean) · term(n), for n from 0. */
function poissonMixture(mean, term) {
  let total = 0;
  for (let n = 0, weight = Math.exp(-mean); n < 300; weight *= mean / ++n) total += weight * term(n);
  return total;
}

/** P(Gamma(shape, 1) > x) for a whole shape and a positive x. */
const gammaTail = (shape, x) => poissonMixture(x, (n) => (n < shape ? 1 : 0));

describe.each([
  ['heston', hestonModels],
  ['kou', kouModels],
])('%s', (_, models) => {
  test('always has a reference, and the digital is the slope of the vanilla', () => {
    forAll(200, { model: models, ...terms }, ({ model, strike, maturity }) => {
      const right = strike > 100 * Math.exp((model.rate - model.dividend) * maturity) ? 'call' : 'put';
      const at = (type, shift) => price(model, { type, right, strike: strike * (1 + shift), maturity });
      const bump = 1e-4;
      const fall = Math.abs(at('european', bump) - at('european', -bump)) / strike;
      expectClose(
        simpson((shift) => at('digital', shift), -bump, bump, 4),
        fall,
        1e-6,
      );
    });
  });

  test('keeps put–call parity', () => {
    forAll(100, { model: models, ...terms }, ({ model, strike, maturity }) => {
      const value = (type, right) => price(model, { type, right, strike, maturity });
      const bond = Math.exp(-model.rate * maturity);
      const asset = 100 * Math.exp(-model.dividend * maturity);
      expectClose(value('european', 'call') + strike * bond, value('european', 'put') + asset);
      expectClose(value('digital', 'call') + value('digital', 'put'), bond);
    });
  });
});

describe('heston', () => {
  test("the transform solves Heston's Riccati equations, wherever a contour may go", () => {
    const fields = {
      model: hestonModels,
      maturity: terms.maturity,
      start: between(0, 1),
      bend: between(-0.4, 0.4),
      height: logBetween(0.1, 20),
    };
    forAll(100, fields, ({ model, maturity, start, bend, height }) => {
      const { v0, kappa, theta, xi, rho, rate, dividend } = model;
      const z = new Complex(start + bend * height, height);
      const slope = (b) =>
        b.times(b.scaled((xi * xi) / 2).plus(z.scaled(rho * xi, -kappa))).plus(z.times(z.scaled(0.5, -0.5)));
      const steps = Math.ceil(20 * maturity * (5 + kappa + 2 * xi * height));
      const dt = maturity / steps;
      let [b, integral] = [new Complex(0), new Complex(0)];
      const rungeKutta = ([a, b, c, d]) =>
        a
          .plus(d)
          .plus(b.plus(c).scaled(2))
          .scaled(dt / 6);
      for (let step = 0; step < steps; step++) {
        const stages = [b];
        for (const share of [0.5, 0.5, 1]) stages.push(b.plus(slope(stages.at(-1)).scaled(share * dt)));
        integral = integral.plus(rungeKutta(stages));
        b = b.plus(rungeKutta(stages.map(slope)));
      }
      const expected = z
        .scaled((rate - dividend) * maturity)
        .plus(b.scaled(v0))
        .plus(integral.scaled(kappa * theta));
      expect(hestonTransform(model, maturity).cumulant(z).minus(expected).abs()).toBeLessThan(
        1e-6 * (1 + expected.abs()),
      );
    });
  });

  test('a call is a put with the two currencies swapped', () => {
    forAll(200, { model: hestonModels, ...terms }, ({ model, right, strike, maturity }) => {
      const kappa = model.kappa - model.rho * model.xi;
      fc.pre(kappa > 0 && model.kappa > 1e-3);
      const swapped = {
        ...model,
        spot: strike,
        rate: model.dividend,
        dividend: model.rate,
        kappa,
        theta: (model.kappa * model.theta) / kappa,
        rho: -model.rho,
      };
      expectClose(
        price(swapped, { type: 'european', right: opposite(right), strike: 100, maturity }),
        price(model, { type: 'european', right, strike, maturity }),
      );
    });
  });

  test('as ξ goes to 0, it is Black–Scholes at the average variance', () => {
    forAll(100, { model: hestonModels, xi: oneOf(0, 1e-16), type: types, ...terms }, ({ model, xi, ...contract }) => {
      const { spot, rate, dividend, v0, kappa, theta } = model;
      const reversion = kappa * contract.maturity;
      const variance = theta + (v0 - theta) * (reversion === 0 ? 1 : -Math.expm1(-reversion) / reversion);
      const blackScholes = { type: 'black-scholes', spot, rate, dividend, volatility: Math.sqrt(variance) };
      expectClose(price({ ...model, xi }, contract), price(blackScholes, contract));
    });
  });

  // With ρ = 1 and κ = ξ/2, the log return is (v − v0 − κθT)/ξ, and v is a Poisson mixture of gammas.
  test.each([1, 8].flatMap((maturity) => [101, 200, 1e4, 1e9].map((strike) => [strike, maturity])))(
    'at ρ = 1, a digital at %d and maturity %d follows the law of the variance',
    (strike, maturity) => {
      const [v0, kappa, theta, xi] = [0.09, 0.25, 0.5, 0.5];
      const scale = (xi * xi * -Math.expm1(-kappa * maturity)) / (2 * kappa);
      const threshold = xi * Math.log(strike / 100) + v0 + kappa * theta * maturity;
      const expected = poissonMixture((v0 * Math.exp(-kappa * maturity)) / scale, (n) =>
        gammaTail(n + 1, threshold / scale),
      );
      const model = { type: 'heston', spot: 100, rate: 0, v0, kappa, theta, xi, rho: 1 };
      expectClose(price(model, { type: 'digital', right: 'call', strike, maturity }), expected);
    },
  );

  test.each([5, 10, 30])('keeps parity at maturity %d, when every moment above 1 has all but exploded', (maturity) => {
    const model = { type: 'heston', spot: 100, rate: 0, v0: 0.04, kappa: 0.5, theta: 0.04, xi: 4, rho: 0.9 };
    const [call, put] = ['call', 'put'].map((right) =>
      price(model, { type: 'european', right, strike: 120, maturity }),
    );
    expectClose(put - call, 20);
  });

  test('at ρ = −1 the spot has a ceiling', () => {
    const model = { type: 'heston', spot: 100, rate: 0, v0: 0.04, kappa: 2, theta: 0.04, xi: 0.5, rho: -1 };
    const ceiling = 100 * Math.exp((0.04 + 2 * 0.04) / 0.5);
    const call = { type: 'european', right: 'call', maturity: 1 };
    expect(price(model, { ...call, strike: 0.99 * ceiling })).toBeGreaterThan(0);
    expect(price(model, { ...call, strike: 1.01 * ceiling })).toBe(0);
  });

  test('a barrier has a reference only if the variance is constant', () => {
    const model = { type: 'heston', spot: 100, rate: 0, v0: 0.25, kappa: 2, theta: 0.25, xi: 0, rho: 0 };
    const barrier = {
      type: 'barrier',
      right: 'call',
      strike: 100,
      knock: 'out',
      lower: 90,
      monitoring: 4,
      maturity: 1,
    };
    expect(price(model, barrier)).toBe(price({ type: 'black-scholes', spot: 100, rate: 0, volatility: 0.5 }, barrier));
    expect(reference({ ...model, theta: 0.09 }, barrier)).toBeNull();
    expect(reference({ ...model, xi: 0.1 }, barrier)).toBeNull();
  });
});

describe('kou', () => {
  test('with no jumps, or jumps too small to matter, it is Black–Scholes', () => {
    forAll(
      100,
      { model: blackScholesModels, lambda: oneOf(0, 1), type: types, ...terms },
      ({ model, lambda, ...contract }) => {
        const kou = { ...model, type: 'kou', lambda, pUp: 0.4, etaUp: 1e9, etaDown: 1e9 };
        expectClose(price(kou, contract), price(model, contract));
      },
    );
  });

  test('with no diffusion and jumps one way, the log return is a Poisson mixture of gammas', () => {
    const fields = { lambda: logBetween(0.01, 20), eta: logBetween(2, 40), jumps: logBetween(0.01, 40), right: rights };
    forAll(100, fields, ({ lambda, eta, jumps, right }) => {
      const sign = right === 'call' ? 1 : -1;
      const model = {
        type: 'kou',
        spot: 100,
        rate: 0,
        volatility: 0,
        lambda,
        pUp: (1 + sign) / 2,
        etaUp: eta,
        etaDown: eta,
      };
      const drift = -lambda / (sign * eta - 1);
      const digitalAt = (move) =>
        price(model, { type: 'digital', right, strike: 100 * Math.exp(drift + sign * move), maturity: 1 });
      expectClose(
        digitalAt(jumps / eta),
        poissonMixture(lambda, (n) => gammaTail(n, jumps)),
      );
      expectClose(digitalAt(-0.01), 1);
    });
  });
});
