import { checkPoint, estimate, referencePrice } from '@tailrun/pricing';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { localVolatility } from './support/catalogue';
import { expectAgreement, warningCodes } from './support/statistics';

const market = { spot: 100, rate: 0.03 };
const curves = {
  rate: { times: ['3M', 2], zeroRates: [0.06, 0.02] },
  dividend: { times: [0.5, 1], zeroRates: [0, 0.03] },
};
const cashDividends = [
  { time: 0.1, amount: 3 },
  { time: 0.25, amount: 2 },
  { time: 0.6, share: 0.03 },
  { time: 0.9, amount: 4 },
];

const range = (from, to, step) => Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);
const option = (type, right, strike, maturity) => ({ type, right, strike, maturity });
const surface = (times, strikes, impliedVolatilities) => ({
  type: 'local-volatility',
  ...market,
  times,
  strikes,
  impliedVolatilities,
});

/** Gatheral and Jacquier's SSVI, which has no arbitrage, and a skew that grows without bound at short times. */
function ssvi(times, strikes, { level = 0.2, rho = -0.7, eta = 1.1, decimals = 12 } = {}) {
  const quote = (time, strike) => {
    const variance = level ** 2 * time;
    const k = (eta * (Math.log(strike / 100) - market.rate * time)) / Math.sqrt(variance * (1 + variance));
    return Number((level * Math.sqrt((1 + rho * k + Math.sqrt((k + rho) ** 2 + 1 - rho ** 2)) / 2)).toFixed(decimals));
  };
  return surface(
    times,
    strikes,
    times.map((time) => strikes.map((strike) => quote(time, strike))),
  );
}

function truePrice(model, contract) {
  const { point, issues } = checkPoint({ model, contract });
  expect(issues).toBeUndefined();
  return referencePrice(point.model, point.contract).price;
}

const issuesOf = (model) => checkPoint({ model, contract: option('european', 'put', 90, 1) }).issues;
const run = (model, contract) => estimate({ model, contract });
const plain = (model, contract, samples, simulation) =>
  estimate({ model, contract, estimator: { type: 'mc', samples }, simulation });

describe('the reference price of a vanilla', () => {
  it.each([{}, curves, { ...curves, cashDividends: [cashDividends[2]] }])(
    "is Black's at each node's quote",
    (extra) => {
      const model = { ...localVolatility, ...extra };
      const { times, strikes, impliedVolatilities, ...rest } = model;
      for (const [row, time] of times.entries()) {
        for (const [j, strike] of strikes.entries()) {
          const contract = option('european', strike < 100 ? 'put' : 'call', strike, time);
          const black = { ...rest, type: 'black-scholes', volatility: impliedVolatilities[row][j] };
          expect(truePrice(model, contract) / truePrice(black, contract)).toBeCloseTo(1, 8);
        }
      }
    },
  );

  it("is Black's on the forward net of cash dividends", () => {
    const model = { ...localVolatility, rate: 0, dividend: 0, cashDividends };
    const black = { type: 'black-scholes', spot: 95, rate: 0, volatility: 0.33 };
    const put = option('european', 'put', 70, 0.25);
    expect(truePrice(model, put) / truePrice(black, put)).toBeCloseTo(1, 8);
  });

  it('follows the term structure of a surface without a skew, to any strike and time', () => {
    const model = surface([0.5, 1], [100], [[0.3], [0.25]]);
    const black = { type: 'black-scholes', ...market, volatility: { times: [0.5, 1], volatilities: [0.3, 0.25] } };
    for (const contract of [option('european', 'put', 30, 0.2), option('digital', 'call', 900, 4)])
      expect(truePrice(model, contract) / truePrice(black, contract)).toBeCloseTo(1, 8);
  });

  it('is close to that of the surface from which the quotes came, between them', () => {
    const put = option('european', 'put', 85, 1);
    const [between, quoted] = [ssvi([0.5, 1], range(70, 130, 10)), ssvi([1], [85])];
    expect(truePrice(between, put) / truePrice(quoted, put)).toBeCloseTo(1, 2.7);
  });

  it.each([12, 3])('is smooth in a parallel move of quotes with %i decimals', (decimals) => {
    const model = ssvi([0.25, 1], range(70, 130, 2), { decimals });
    const moved = (shift) => ({
      ...model,
      impliedVolatilities: model.impliedVolatilities.map((row) => row.map((quote) => quote + shift)),
    });
    const priceAt = (shift) => truePrice(moved(shift), option('european', 'put', 81, 0.8));
    const vega = (bump) => (priceAt(bump) - priceAt(-bump)) / (2 * bump);
    expect(vega(1e-5) / vega(1e-3)).toBeCloseTo(1, 3);
  });
});

describe('simulation gives back the surface', () => {
  const steep = ssvi([1 / 12, 0.25, 1], [50, 70, 80, 90, 95, 100, 105, 110, 130]);
  const rounded = ssvi([0.25, 0.5], range(70, 130, 2.5), { decimals: 3 });
  const oneRow = ssvi([0.25], [90, 100, 110], { eta: 0.6 });
  it.each([
    ['on curves', { ...localVolatility, ...curves }, option('european', 'call', 120, 0.8), 0.002],
    ['with cash dividends', { ...localVolatility, ...curves, cashDividends }, option('european', 'put', 70, 1), 0.003],
    ['for a digital, skew and all', localVolatility, option('digital', 'put', 85, 0.6), 0.005],
    ['far outside its strikes', localVolatility, option('european', 'put', 8, 1), 0.02],
    ['with a steep skew', steep, option('european', 'put', 70, 0.25), 0.01],
    ['with quotes rounded to 0.1%', rounded, option('european', 'call', 115, 0.5), 0.005],
    ['long after its one row', oneRow, option('european', 'put', 60, 2), 0.01],
  ])('%s', (_, model, contract, relativeError) => {
    expectAgreement(run(model, contract), truePrice(model, contract), relativeError);
  });
});

it('prices a corridor that one path in a billion survives', () => {
  const corridor = {
    ...option('barrier', 'call', 100, 1),
    knock: 'out',
    lower: 95,
    upper: 105,
    monitoring: 'continuous',
  };
  const black = { type: 'black-scholes', ...market, volatility: 0.2 };
  const input = { contract: corridor, estimator: { type: 'auto', samples: 8192 }, simulation: { steps: 128 } };
  const result = estimate({ ...input, model: surface([1], [100], [[0.2]]) });
  expect(result.diagnostics.method).toBe('smc');
  expectAgreement(result, truePrice(black, corridor), 0.05);
});

describe('local volatilities', () => {
  const { impliedVolatilities, ...nodes } = localVolatility;
  const skewed = {
    ...nodes,
    localVolatilities: [
      [0.9, 0.6, 0.3, 0.1, 0.4],
      [0.6, 0.4, 0.3, 0.2, 0],
    ],
  };

  it('are linear in time and flat outside, on uneven steps', () => {
    const model = { ...nodes, ...curves, times: [0.25, 0.75], strikes: [100], localVolatilities: [[0.1], [0.4]] };
    const totalVariance = 0.25 * 0.1 ** 2 + (0.5 * (0.4 ** 3 - 0.1 ** 3)) / (3 * 0.3) + 0.25 * 0.4 ** 2;
    const black = { type: 'black-scholes', spot: 100, ...curves, volatility: Math.sqrt(totalVariance) };
    const put = option('european', 'put', 60, 1);
    const neverOut = { ...put, type: 'barrier', knock: 'out', upper: 1e6, monitoring: [0.013, 0.4, 0.41, 1] };
    expectAgreement(run(model, neverOut), truePrice(black, put), 0.005);
  });

  it.each(['milstein', 'euler'])('keep the spot a martingale over long steps of %s', (scheme) => {
    const spot = plain(skewed, option('european', 'call', 0, 1), 400_000, { scheme, steps: 3 });
    expectAgreement(spot, 100 * Math.exp(-skewed.dividend), 0.001);
  });

  it.each([
    ['call', 105],
    ['put', 105],
    ['call', 50],
  ])('give a digital %s at %i the same mean when its last step is smoothed', (right, strike) => {
    const [contract, simulation] = [option('digital', right, strike, 1), { steps: 2 }];
    const estimator = { type: 'mlmc', levels: 2, samples: 100_000 };
    const smoothed = estimate({ model: skewed, contract, estimator, simulation }, { seed: 2 });
    expectAgreement(smoothed, plain(skewed, contract, 400_000, simulation), 0.005);
  });
});

describe('an implied surface', () => {
  const flat = (volatility) => [volatility, volatility, volatility, volatility, volatility];
  const rows = (...impliedVolatilities) => surface([0.5, 1], [80, 90, 100, 110, 120], impliedVolatilities);

  it.each([
    [
      'impliedVolatilities.1.2',
      /time 1 and strikes .*90, 100, 110.* butterfly/,
      rows(flat(0.2), flat(0.2).with(2, 0.26)),
    ],
    ['impliedVolatilities.0', /time 0.5 .* butterfly/, surface([0.5], [100, 101], [[0.2, 0.3]])],
    ['impliedVolatilities.1', /falls from time 0.5 to 1 .* above 21.213%, not 20%/, rows(flat(0.3), flat(0.2))],
    ['impliedVolatilities.1.4', /falls .* at strike 120,/, rows(flat(0.3), flat(0.22).with(4, 0.205))],
    ['impliedVolatilities.0.0', /needs a spot below/, { ...localVolatility, cashDividends: [{ time: 1, amount: 80 }] }],
    ['cashDividends', /more than the spot/, { ...localVolatility, cashDividends: [{ time: 1, amount: 120 }] }],
    ['impliedVolatilities.1.3', /above 0/, rows(flat(0.2), flat(0.2).with(3, 0))],
    ['impliedVolatilities.1', /has 1 values, but there are 5 strikes/, rows(flat(0.2), [0.2])],
    ['impliedVolatilities', /has 1 rows/, rows(flat(0.2))],
    ['times.0', /after today/, surface([0], [100], [[0.2]])],
    ['times.1', /later/, surface(['6M', 0.5], [100], [[0.2], [0.2]])],
    ['strikes.1', /above the strike before/, surface([1], [100, 90], [[0.2, 0.2]])],
    ['', /either/, { ...localVolatility, localVolatilities: [[0.2]] }],
  ])('is refused at %s: %s', (path, message, model) => {
    const [issue, ...others] = issuesOf(model);
    expect(others).toEqual([]);
    expect(`${issue.path.join('.')}.`).toContain(`model.${path}`);
    expect(issue.message).toMatch(message);
  });

  it('is mended, with a warning, where rounding made its arbitrage', () => {
    const model = ssvi([1], range(80, 120, 1), { decimals: 3 });
    const atQuote = (j) => surface([1], [100], [[model.impliedVolatilities[0][j]]]);
    const put = (j) => option('european', 'put', model.strikes[j], 1);
    const quoted = model.strikes.map((_, j) => truePrice(atQuote(j), put(j)));
    const mended = model.strikes.map((_, j) => truePrice(model, put(j)));
    const leastButterfly = (prices) => Math.min(...prices.slice(2).map((p, j) => p - 2 * prices[j + 1] + prices[j]));
    expect(leastButterfly(quoted)).toBeLessThan(0);
    expect(leastButterfly(mended)).toBeGreaterThan(0);
    // No vega is above 40.
    expect(Math.max(...mended.map((price, j) => Math.abs(price - quoted[j])))).toBeLessThan(40 * 0.0006);
    expect(warningCodes(plain(model, put(20), 1000, { steps: 1 }))).toEqual(['mended-surface']);
  });

  it('is taken as it is where flat wings or a constant total variance leave no arbitrage', () => {
    const flatWings = surface([0.25], range(60, 140, 10), [[0.3, 0.3, 0.3, 0.26, 0.2, 0.17, 0.17, 0.17, 0.17]]);
    for (const model of [
      flatWings,
      surface(
        [0.25, 1],
        [90, 110],
        [
          [0.4, 0.4],
          [0.2, 0.2],
        ],
      ),
    ])
      expect(plain(model, option('european', 'put', 100, 1), 1000, { steps: 4 }).warnings).toEqual([]);
  });

  it('is never refused for the rounding of quotes alone', () => {
    const between = (low, high) => fc.noBias(fc.nat(100)).map((i) => low + ((high - low) * i) / 100);
    const shape = fc.record({ level: between(0.08, 0.8), rho: between(-0.85, 0.5), eta: between(0.1, 1) });
    const times = fc.subarray([1 / 365, 1 / 52, 1 / 12, 0.25, 0.5, 1, 1.02, 5], { minLength: 1, maxLength: 4 });
    const property = fc.property(times, fc.constantFrom(2, 5, 20), shape, (times, spacing, shape) => {
      expect(issuesOf(ssvi(times, range(60, 140, spacing), { ...shape, decimals: 3 }))).toBeUndefined();
    });
    fc.assert(property, { seed: 1, numRuns: 12, endOnFailure: true });
  });
});
