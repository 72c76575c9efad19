import { describe, expect, test } from 'vitest';
import {
  between,
  blackScholesModels,
  expectClose,
  forAll,
  logBetween,
  oneOf,
  opposite,
  price,
  reference,
  rights,
  simpson,
} from './support';

const model = { type: 'black-scholes', spot: 100, rate: 0.05, dividend: 0.02, volatility: 0.2 };
const call = { type: 'barrier', right: 'call', strike: 100, maturity: 1 };
const vanillaOf = ({ right, strike, maturity }) => ({ type: 'european', right, strike, maturity });

const randomBarriers = {
  model: blackScholesModels,
  right: rights,
  strike: logBetween(40, 250),
  maturity: logBetween(0.05, 5),
  below: logBetween(0.005, 1.5),
  above: logBetween(0.005, 1.5),
  sides: oneOf('lower', 'upper', 'both'),
  knock: oneOf('in', 'out'),
};

function barrierOf({ model: _, below, above, sides, ...terms }) {
  return {
    type: 'barrier',
    ...terms,
    ...(sides !== 'upper' && { lower: 100 * Math.exp(-below) }),
    ...(sides !== 'lower' && { upper: 100 * Math.exp(above) }),
  };
}

describe.each([
  ['continuous', oneOf('continuous'), 400],
  ['discrete', oneOf(1, 2, 3, 12, 40), 80],
])('%s monitoring', (_, monitoring, runs) => {
  test('in and out add up to the vanilla', () => {
    forAll(runs, { ...randomBarriers, monitoring }, (drawn) => {
      const contract = barrierOf(drawn);
      const [knockIn, knockOut] = ['in', 'out'].map((knock) => price(drawn.model, { ...contract, knock }));
      expectClose(knockIn + knockOut, price(drawn.model, vanillaOf(contract)));
    });
  });

  test('a call is a put with the two currencies swapped, however small its price', () => {
    forAll(runs, { ...randomBarriers, monitoring }, (drawn) => {
      const { lower, upper, ...terms } = barrierOf(drawn);
      const { spot, rate, dividend } = drawn.model;
      const swapped = price(
        { ...drawn.model, spot: terms.strike, rate: dividend, dividend: rate },
        {
          ...terms,
          right: opposite(terms.right),
          strike: spot,
          ...(upper && { lower: (spot * terms.strike) / upper }),
          ...(lower && { upper: (spot * terms.strike) / lower }),
        },
      );
      expectClose(swapped, price(drawn.model, barrierOf(drawn)), 4e-7);
    });
  });
});

describe.each(['continuous', 12])('edges, with monitoring %s', (monitoring) => {
  const vanilla = () => price(model, vanillaOf(call));

  test.each([{ lower: 100 }, { lower: 101 }, { upper: 100 }, { lower: 80, upper: 99 }])(
    '%o is touched already',
    (levels) => {
      expect(price(model, { ...call, ...levels, monitoring, knock: 'out' })).toBe(0);
      expect(price(model, { ...call, ...levels, monitoring, knock: 'in' })).toBe(vanilla());
    },
  );

  test('a strike beyond the corridor pays only when knocked in', () => {
    const contract = { ...call, strike: 130, lower: 80, upper: 120, monitoring };
    expect(price(model, { ...contract, knock: 'out' })).toBe(0);
    expectClose(price(model, { ...contract, knock: 'in' }), price(model, vanillaOf(contract)));
  });

  test('with no volatility, the one path decides', () => {
    const still = { ...model, volatility: 0 };
    const forwardValue = 100 * (Math.exp(-0.02) - Math.exp(-0.05));
    expectClose(price(still, { ...call, upper: 104, monitoring, knock: 'out' }), forwardValue);
    expectClose(price(still, { ...call, upper: 102, monitoring, knock: 'in' }), forwardValue);
    expect(price(still, { ...call, upper: 102, monitoring, knock: 'out' })).toBe(0);
    expect(price(still, { ...call, lower: 99, monitoring, knock: 'in' })).toBe(0);
  });

  test('with little volatility, the price is that of the one path', () => {
    const contract = { ...call, lower: 99, upper: 104, monitoring, knock: 'out' };
    expectClose(price({ ...model, volatility: 1e-4 }, contract), price({ ...model, volatility: 0 }, contract));
  });
});

describe('continuous monitoring against the Brownian bridge', () => {
  const drift = 0.05 - 0.02 - 0.02;
  const discountedDensity = (x) => Math.exp(-0.05 - (x - drift) ** 2 / 0.08) / Math.sqrt(0.08 * Math.PI);

  test('a knock-in worth less than 1e-13', () => {
    const barrier = Math.log(0.45);
    const integrand = (x) =>
      100 * Math.expm1(x) * discountedDensity(x) * Math.exp((2 * barrier * (x - barrier)) / 0.04);
    const expected = simpson(integrand, 0, 1.5, 6000);
    expect(expected).toBeLessThan(1e-13);
    expectClose(price(model, { ...call, lower: 45, monitoring: 'continuous', knock: 'in' }), expected);
  });

  test('a knock-out whose strike is next to its barrier', () => {
    const [strike, barrier] = [Math.log(1.19999), Math.log(1.2)];
    const survival = (x) => -Math.expm1((2 * barrier * (x - barrier)) / 0.04);
    const integrand = (x) => 119.999 * Math.expm1(x - strike) * discountedDensity(x) * survival(x);
    const contract = { ...call, strike: 119.999, upper: 120, monitoring: 'continuous', knock: 'out' };
    expectClose(price(model, contract), simpson(integrand, strike, barrier, 20));
  });
});

test('the image series and the sine series agree where one takes over from the other', () => {
  forAll(100, { model: blackScholesModels, share: between(0.05, 0.95), right: rights }, ({ model, share, right }) => {
    const [narrow, wide] = [1 - 1e-10, 1 + 1e-10].map((stretch) => {
      const width = stretch * model.volatility;
      const levels = { lower: 100 * Math.exp(-share * width), upper: 100 * Math.exp((1 - share) * width) };
      return price(model, { ...call, right, ...levels, monitoring: 'continuous', knock: 'out' });
    });
    expectClose(narrow, wide);
  });
});

describe('a level per date', () => {
  test('levels out of reach on most dates leave a barrier on the others', () => {
    const fields = {
      model: blackScholesModels,
      lower: between(60, 99),
      upper: between(101, 160),
      knock: oneOf('in', 'out'),
      right: rights,
    };
    forAll(20, fields, ({ model, lower, upper, ...terms }) => {
      const everyThird = (level, far) => Array.from({ length: 12 }, (_, i) => (i % 3 === 2 ? level : far));
      const sparse = { lower: everyThird(lower, 1e-6), upper: everyThird(upper, 1e10), monitoring: 12 };
      const expected = price(model, { ...call, ...terms, lower, upper, monitoring: 4 });
      expectClose(price(model, { ...call, ...terms, ...sparse }), expected, 4e-7);
    });
  });

  test('a barrier that grows at a steady rate is a flat one under a higher dividend', () => {
    const growth = 0.3;
    const grown = (level) => Array.from({ length: 24 }, (_, i) => level * Math.exp((growth * (i + 1)) / 24));
    for (const knock of ['in', 'out']) {
      const moving = price(model, { ...call, lower: grown(90), upper: grown(110), monitoring: 24, knock });
      const flat = { ...call, strike: 100 * Math.exp(-growth), lower: 90, upper: 110, monitoring: 24, knock };
      expectClose(moving, Math.exp(growth) * price({ ...model, dividend: 0.02 + growth }, flat));
    }
  });

  test('a corridor that leaps by eight standard deviations', () => {
    const deviation = 0.2 * Math.sqrt(0.5);
    const density = (x) => Math.exp(-0.5 * ((x - 0.005) / deviation) ** 2) / (deviation * Math.sqrt(2 * Math.PI));
    const lastStep = (x) => simpson((y) => 100 * Math.expm1(y) * density(y - x), Math.log(3.3), Math.log(4), 600);
    const expected = Math.exp(-0.05) * simpson((x) => density(x) * lastStep(x), Math.log(0.9), Math.log(1.05), 600);
    expect(expected).toBeLessThan(1e-13);
    expectClose(price(model, { ...call, lower: [90, 330], upper: [105, 400], monitoring: 2, knock: 'out' }), expected);
  });
});

test('no reference is given where the quadrature would be slow, or rounding would spoil it', () => {
  expect(reference(model, { ...call, lower: 90, monitoring: 50_000, knock: 'out' })).toBeNull();
  expect(reference(model, { ...call, lower: 100 - 1e-11, monitoring: 'continuous', knock: 'out' })).toBeNull();
});
