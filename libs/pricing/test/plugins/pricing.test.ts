import { defineContract, estimate, referencePrice } from '@tailrun/pricing';
import { referenceCase } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';

const blackScholes = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 };
const heston = { type: 'heston', spot: 100, rate: 0.05, v0: 0.04, kappa: 2, theta: 0.04, xi: 0.3, rho: -0.5 };
const kou = { ...blackScholes, type: 'kou', lambda: 1, pUp: 0.4, etaUp: 10, etaDown: 5 };
const parameters = { strike: { type: 'number' } };

const mean = (spots) => spots.slice(1).reduce((sum, spot) => sum + spot) / (spots.length - 1);
const best = (assets) => assets.reduce((most, spots) => Math.max(most, spots[spots.length - 1]), 0);

const plugins = [
  defineContract({
    type: 'own-asian',
    parameters,
    payoff: ({ spots }, { strike }) => Math.max(mean(spots) - strike, 0),
  }),
  defineContract({
    type: 'short-digital',
    assets: 'any',
    parameters,
    payoff: ({ assets }, { strike }) => (best(assets) >= strike ? -1 : 0),
    shortfall: ({ assets }, { strike }) => Math.log(strike / best(assets)),
  }),
  defineContract({ type: 'forward', parameters, payoff: ({ spots }, { strike }) => spots.at(-1) - strike }),
];

function expectPrice(run, price, stdErrorBound) {
  expect(run.stdError).toBeLessThan(stdErrorBound);
  expect(Math.abs(run.estimate - price)).toBeLessThan(4.5 * run.stdError);
}

describe('an Asian as a plug-in', () => {
  const terms = { strike: 105, monitoring: 12, maturity: 1 };
  const [own, builtIn] = [
    { type: 'own-asian', ...terms },
    { type: 'asian', right: 'call', ...terms },
  ];

  it.each([blackScholes, heston, kou])('is the built-in one, path for path, on $type', (model) => {
    const estimator = { type: 'mc', samples: 2001 };
    const [first, second] = [own, builtIn].map((contract) => estimate({ model, contract, estimator }, { plugins }));
    expect(first.estimate).toBeCloseTo(second.estimate, 10);
    expect(first.stdError).toBeCloseTo(second.stdError, 10);
    expect(first.probability).toBe(second.probability);
  });

  it('sees all of its dates on the coarse levels of mlmc', () => {
    const long = { ...terms, monitoring: 50 };
    const point = { model: blackScholes, contract: { ...builtIn, ...long }, estimator: { type: 'qmc' } };
    const estimator = { type: 'mlmc', tolerance: 0.03 };
    const run = estimate({ ...point, contract: { ...own, ...long }, estimator }, { plugins });
    expect(run.diagnostics.levels.length).toBeGreaterThan(1);
    expectPrice(run, estimate(point).estimate, 0.04);
  });
});

describe('a rare, negative payoff', () => {
  const onOneAsset = (model, strike) => ({
    model,
    strike,
    price: referencePrice({ ...model, dividend: 0 }, { type: 'digital', right: 'call', strike, payout: 1, maturity: 1 })
      .price,
  });
  const { model, contract, price } = referenceCase('rainbow-t2-digital-k100');
  const cases = [
    onOneAsset(blackScholes, 210),
    onOneAsset(heston, 185),
    onOneAsset(kou, 280),
    { model, strike: contract.strike, price },
  ];

  // At these sizes plain sampling has a relative error near 100%.
  const guided = [
    { estimator: { type: 'subset', samples: 4000 }, relativeError: 0.3 },
    { estimator: { type: 'ams', samples: 3000 }, relativeError: 0.3 },
    { estimator: { type: 'cross-entropy', samples: 4000 }, relativeError: 0.1 },
    { estimator: { type: 'auto', samples: 4096 }, relativeError: 0.1 },
  ];

  describe.each(cases)('on $model.type', ({ model, strike, price }) => {
    it.each(guided)('is found by $estimator.type', ({ estimator, relativeError }) => {
      const contract = { type: 'short-digital', strike, monitoring: 4, maturity: 1 };
      const run = estimate({ model, contract, estimator }, { plugins });
      expect(price).toBeLessThan(1e-3);
      expectPrice(run, -price, relativeError * price);
      expect(Math.abs(run.probability * Math.exp(-0.05) - price)).toBeLessThan(4.5 * run.stdError);
    });
  });

  it('is found by universal-is, which needs no shortfall', () => {
    const [{ strike, price }] = cases;
    const blind = defineContract({ ...plugins[1], shortfall: undefined });
    const contract = { type: 'short-digital', strike, monitoring: 1, maturity: 1 };
    const estimator = { type: 'universal-is', samples: 5000 };
    expectPrice(estimate({ model: blackScholes, contract, estimator }, { plugins: [blind] }), -price, 0.1 * price);
  });
});

describe('a forward at par, which pays either way and has no shortfall,', () => {
  const contract = { type: 'forward', strike: 100 * Math.exp(0.05), monitoring: 2, maturity: 1 };
  const oneAsset = { type: 'multi-black-scholes', spots: [100], rate: 0.05, volatilities: [0.2], correlation: 0 };

  describe.each([blackScholes, heston, kou, oneAsset])('on $type', (model) => {
    it.each(['mc', 'qmc', 'subset', 'ams', 'cross-entropy', 'auto'])('is worth nothing by %s', (type) => {
      const run = estimate({ model, contract, estimator: { type, samples: 4096 } }, { plugins });
      expectPrice(run, 0, 0.8);
      expect(run.warnings).toEqual([]);
    });
  });
});

it('says that a shortfall failed on an unfinished path', () => {
  const atMaturity = defineContract({
    type: 'late',
    payoff: () => 0,
    shortfall: ({ spots }, { monitoring }) => 200 - spots[monitoring],
  });
  const point = {
    model: blackScholes,
    contract: { type: 'late', monitoring: 4, maturity: 1 },
    estimator: { type: 'ams' },
  };
  expect(() => estimate(point, { plugins: [atMaturity] })).toThrow(
    'the shortfall of late, on an unfinished path, returned NaN',
  );
});
