import { expect, test } from 'vitest';
import { between, expectClose, forAll, logBetween, price, reference } from './support';

const volatility = logBetween(0.1, 0.8);
const dividend = between(0, 0.08);
const pair = { type: 'multi-black-scholes', spots: [100, 90], rate: 0.03, volatilities: [0.2, 0.3] };

test("a spread with no strike is Margrabe's exchange option", () => {
  const fields = {
    second: logBetween(30, 1000),
    a: volatility,
    b: volatility,
    correlation: between(-0.99, 0.99),
    dividend,
  };
  forAll(15, fields, ({ second, a, b, correlation, dividend }) => {
    const model = { ...pair, spots: [100, second], volatilities: [a, b], correlation, dividends: [0.01, dividend] };
    const ratio = {
      type: 'black-scholes',
      spot: 100,
      rate: dividend,
      dividend: 0.01,
      volatility: Math.sqrt(a * a + b * b - 2 * correlation * a * b),
    };
    expectClose(
      price(model, { type: 'spread', strike: 0, maturity: 2 }),
      price(ratio, { type: 'european', right: 'call', strike: second, maturity: 2 }),
    );
  });
});

test('a multistrike with one strike in reach is a call', () => {
  forAll(40, { strike: logBetween(10, 1000), volatility, dividend }, ({ strike, volatility, dividend }) => {
    const model = { ...pair, volatilities: [volatility, 0.1], correlation: 0, dividends: [dividend, 0] };
    const single = { type: 'black-scholes', spot: 100, rate: 0.03, volatility, dividend };
    expectClose(
      price(model, { type: 'multistrike', strikes: [strike, 1e6], maturity: 1 }),
      price(single, { type: 'european', right: 'call', strike, maturity: 1 }),
    );
  });
});

test('a perfectly correlated spread and a correlated multistrike have no reference', () => {
  expect(reference({ ...pair, correlation: 1 }, { type: 'spread', strike: 5, maturity: 1 })).toBeNull();
  expect(
    reference({ ...pair, correlation: 0.1 }, { type: 'multistrike', strikes: [100, 100], maturity: 1 }),
  ).toBeNull();
});
