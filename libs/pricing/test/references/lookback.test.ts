import { normalCdf } from '@tailrun/kernels';
import { describe, expect, test } from 'vitest';
import { between, blackScholesModels, expectClose, forAll, logBetween, oneOf, price, rights } from './support';

const model = { type: 'black-scholes', spot: 100, rate: 0.05, dividend: 0.02, volatility: 0.2 };

describe.each([
  ['continuous', 300],
  [12, 40],
])('monitoring %s', (monitoring, runs) => {
  const lookback = { type: 'lookback', monitoring, maturity: 1 };
  const digital = { ...lookback, type: 'lookback-digital' };

  test('the slope in the strike is the lookback digital, also when the rate is at or near the dividend', () => {
    const fields = {
      model: blackScholesModels,
      right: rights,
      distance: between(0.1, 8),
      carry: oneOf(0, 1e-12, 1e-7, 1e-5, -0.03, 0.04),
    };
    forAll(runs, fields, ({ model, right, distance, carry }) => {
      const market = { ...model, rate: model.dividend + carry };
      const sign = right === 'call' ? 1 : -1;
      const strike = 100 * Math.exp(sign * distance * model.volatility);
      const bump = 2e-3 * model.volatility * strike;
      const at = (bumps) => price(market, { ...lookback, right, strike: strike + bumps * bump });
      const slope = (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * bump);
      expectClose(-sign * slope, price(market, { ...digital, right, strike }), 1e-6);
    });
  });

  test('a floating strike differs by a forward from a fixed one that is in the money', () => {
    const fields = { model: blackScholesModels, maturity: logBetween(0.05, 10), depth: oneOf(0, 20) };
    forAll(runs, fields, ({ model, maturity, depth }) => {
      const value = (terms) => price(model, { ...lookback, maturity, ...terms });
      const asset = 100 * Math.exp(-model.dividend * maturity);
      const bond = Math.exp(-model.rate * maturity);
      expectClose(
        value({ right: 'put' }) + asset,
        value({ right: 'call', strike: 100 - depth }) + (100 - depth) * bond,
      );
      expectClose(
        value({ right: 'call' }) + (100 + depth) * bond,
        value({ right: 'put', strike: 100 + depth }) + asset,
      );
    });
  });

  test('a digital whose strike the spot has passed is cash', () => {
    expectClose(price(model, { ...digital, right: 'call', strike: 99, payout: 3 }), 3 * Math.exp(-0.05));
    expectClose(price(model, { ...digital, right: 'put', strike: 101 }), Math.exp(-0.05));
  });

  test('with no volatility, the extremum is at one end of the path', () => {
    const still = { ...model, volatility: 0 };
    const [final, bond] = [100 * Math.exp(0.03), Math.exp(-0.05)];
    expectClose(price(still, { ...lookback, right: 'call' }), bond * (final - 100));
    expectClose(price(still, { ...lookback, right: 'call', strike: 90 }), bond * (final - 90));
    expectClose(price(still, { ...lookback, right: 'put', strike: 110 }), bond * 10);
    expect(price(still, { ...lookback, right: 'put' })).toBe(0);
    expectClose(price(still, { ...digital, right: 'call', strike: 103 }), bond);
    expect(price(still, { ...digital, right: 'call', strike: 104 })).toBe(0);
  });
});

test("the mean of a discrete maximum obeys Spitzer's identity", () => {
  forAll(30, { model: blackScholesModels, dates: oneOf(1, 2, 7, 60) }, ({ model, dates }) => {
    const { rate, dividend, volatility } = model;
    const meanAboveStart = (time) => {
      const deviation = volatility * Math.sqrt(time);
      const d = ((rate - dividend) * time) / deviation - deviation / 2;
      return normalCdf(-d) + Math.exp((rate - dividend) * time) * normalCdf(d + deviation);
    };
    const maxima = [1];
    for (let n = 1; n <= dates; n++) {
      maxima.push(maxima.reduce((total, earlier, k) => total + earlier * meanAboveStart((n - k) / dates), 0) / n);
    }
    const contract = { type: 'lookback', right: 'call', strike: 100, monitoring: dates, maturity: 1 };
    expectClose(price(model, contract), 100 * Math.exp(-rate) * (maxima[dates] - 1));
  });
});

test("a driftless walk stays below its start as often as Sparre Andersen's theorem says", () => {
  const driftless = { ...model, rate: 0, dividend: -0.02 };
  let staysBelow = 1;
  for (let n = 1; n <= 100; n++) staysBelow *= 1 - 1 / (2 * n);
  const contract = { type: 'lookback-digital', right: 'call', strike: 100 + 1e-9, monitoring: 100, maturity: 1 };
  expectClose(price(driftless, contract), 1 - staysBelow);
});
