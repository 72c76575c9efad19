import { checkPoint, estimate, referencePrice } from '@tailrun/pricing';
import { referenceCases } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import {
  bates,
  blackScholes,
  estimatorTypes,
  heston,
  kou,
  localVolatility,
  roughBergomi,
  maturity,
  merton,
  problems,
  smallRun,
  twoAssets,
} from './support/catalogue';
import { expectAgreement, warningCodes } from './support/statistics';

const call = { type: 'european', right: 'call', strike: 100, maturity };
const discount = Math.exp(-blackScholes.rate * maturity);

function plain(model, contract, samples = 40_000, simulation = {}) {
  return estimate({ model, contract, estimator: { type: 'mc', samples }, simulation });
}

function truePrice(model, contract) {
  const { point } = checkPoint({ model, contract });
  return referencePrice(point.model, point.contract).price;
}

describe('plain paths on the default grid', () => {
  const common = /^(bs|heston|kou)-(?!corridor|down-in)(?!.*far)|atm|spread-k20|digital-k80|k50$/;
  const cases = referenceCases.filter(({ id, price }) => common.test(id) && price > 0.01);

  it.each(cases)('give the price of $id', ({ model, contract, price }) => {
    const { steps } = checkPoint({ model, contract, estimator: { type: 'mc' } }).point.simulation;
    expectAgreement(plain(model, contract, Math.max(Math.round(1e6 / steps), 20_000)), price, 0.03);
  });
});

describe.each([4, 'continuous'])('a barrier monitored at %s', (monitoring) => {
  const barrier = (fields) => ({ ...call, type: 'barrier', monitoring, ...fields });

  it.each([{ lower: 100 }, { lower: 105 }, { upper: 100 }, { lower: 50, upper: 95 }])(
    'counts a spot at or past %o as a touch',
    (levels) => {
      const [knockIn, knockOut] = ['in', 'out'].map((knock) => plain(blackScholes, barrier({ knock, ...levels })));
      expect(knockOut.estimate).toBe(0);
      expectAgreement(knockIn, truePrice(blackScholes, call), 0.01);
      for (const run of [knockIn, knockOut]) expect(warningCodes(run)).toContain('barrier-touched');
    },
  );

  it.each([
    ['call', 130],
    ['put', 70],
  ])('says that a %s struck at %d, beyond the corridor, cannot pay', (right, strike) => {
    const run = plain(blackScholes, barrier({ knock: 'out', lower: 80, upper: 125, right, strike }), 1000);
    expect(run.estimate).toBe(0);
    expect(warningCodes(run)).toContain('cannot-pay');
  });

  it.each([
    ['call', 70],
    ['put', 130],
  ])('prices a %s struck at %d, which pays in all of the corridor', (right, strike) => {
    const contract = barrier({ knock: 'out', lower: 80, upper: 125, right, strike });
    expectAgreement(plain(blackScholes, contract), truePrice(blackScholes, contract), 0.01);
  });
});

describe('with no volatility', () => {
  const spotAt = (share) => 100 * Math.exp(0.03 * maturity * share);
  const still = [
    { ...blackScholes, volatility: 0 },
    { ...heston, v0: 0, theta: 0 },
    { ...kou, volatility: 0, lambda: 0 },
    { ...merton, volatility: 0, lambda: 0 },
    { ...bates, v0: 0, theta: 0, lambda: 0 },
  ];
  const payoffs = [
    [{}, spotAt(1) - 100],
    [{ type: 'digital' }, 1],
    [{ type: 'asian', monitoring: 2 }, (spotAt(0.5) + spotAt(1)) / 2 - 100],
    [{ type: 'lookback', strike: undefined, monitoring: 'continuous' }, spotAt(1) - 100],
    [{ type: 'lookback-digital', strike: 102, monitoring: 'continuous' }, 1],
    [{ type: 'barrier', knock: 'out', upper: 103, monitoring: 'continuous' }, spotAt(1) - 100],
    [{ type: 'barrier', knock: 'out', upper: 102, monitoring: 'continuous' }, 0],
    [{ type: 'barrier', knock: 'in', upper: 102, monitoring: 4 }, spotAt(1) - 100],
  ];

  it.each(estimatorTypes)('%s finds the discounted payoff of the one path', (type) => {
    const size = smallRun(type, { samples: 500, relativeTolerance: 0.1, steps: 4 });
    for (const model of still) {
      for (const [fields, payoff] of payoffs) {
        const { point } = checkPoint({ model, contract: { ...call, ...fields }, ...size });
        if (!point) continue;
        // An estimator that searches for paying paths would spend its whole allowance on none.
        if ('maxPathSteps' in point.estimator) point.estimator.maxPathSteps = 1e6;
        const run = estimate(point);
        const slack = 1e-9 + 5 * (run.stdError ?? 0);
        expect(Math.abs(run.estimate - discount * payoff), JSON.stringify(point)).toBeLessThan(slack);
        expect(slack).toBeLessThan(0.2);
      }
    }
  });

  it('gives a finite price for every contract', () => {
    const others = [
      { ...twoAssets, volatilities: [0, 0] },
      { ...localVolatility, impliedVolatilities: undefined, times: [1], strikes: [100], localVolatilities: [[0]] },
      { ...roughBergomi, forwardVariance: 1e-300 },
    ];
    for (const { model, contract } of problems) {
      const frozen = [...still, ...others].find(({ type }) => type === model.type);
      expect(plain(frozen, contract, 3, { steps: 4 }).estimate).toBeGreaterThanOrEqual(0);
    }
  });
});

describe('a call has its true price under', () => {
  it.each([
    ['a negative rate', { ...blackScholes, rate: -0.05 }],
    ['a negative rate and dividend with jumps', { ...kou, rate: -0.03, dividend: -0.02 }],
    ['Heston far from the Feller condition', { ...heston, kappa: 0.5, xi: 1 }],
    ['Heston at ρ = −1', { ...heston, rho: -1 }],
    ['Heston at ρ = 1', { ...heston, rho: 1 }],
    ['Heston with no mean reversion', { ...heston, kappa: 0 }],
    ['Heston from a variance of 0', { ...heston, v0: 0 }],
    ['Kou with hundreds of jumps', { ...kou, lambda: 400, etaUp: 100, etaDown: 100 }],
  ])('%s', (_, model) => {
    expectAgreement(plain(model, call, model.lambda > 100 ? 15_000 : 60_000), truePrice(model, call), 0.016);
  });

  it.each([
    ['black-scholes', 'euler', blackScholes],
    ['black-scholes', 'milstein', blackScholes],
    ['heston', 'euler', heston],
    ['heston', 'milstein', heston],
  ])('%s with the %s scheme', (_, scheme, model) => {
    expectAgreement(plain(model, call, 50_000, { scheme, steps: 64 }), truePrice(model, call), 0.01);
  });
});

describe('a singular correlation matrix', () => {
  const model = (correlation, assets) => ({
    type: 'multi-black-scholes',
    spots: new Array(assets).fill(100),
    rate: 0.04,
    volatilities: new Array(assets).fill(0.25),
    correlation,
  });
  const single = { ...blackScholes, dividend: 0 };

  it('makes one asset of two that are perfectly correlated', () => {
    const basket = { ...call, type: 'basket', weights: [0.3, 0.7] };
    expectAgreement(plain(model(1, 2), basket), truePrice(single, call), 0.01);
    expect(plain(model(1, 2), { type: 'spread', strike: -1, maturity }, 100).estimate).toBeCloseTo(discount, 10);
  });

  it.each([
    ['the least common correlation', -0.5],
    [
      'an asset that the others determine',
      [
        [1, 0, 0.6],
        [0, 1, 0.8],
        [0.6, 0.8, 1],
      ],
    ],
    [
      'a repeated asset before a free one',
      [
        [1, -1, 0.5],
        [-1, 1, -0.5],
        [0.5, -0.5, 1],
      ],
    ],
  ])('leaves the last asset its own distribution with %s', (_, correlation) => {
    const onLast = { ...call, type: 'basket', weights: [0, 0, 1] };
    expectAgreement(plain(model(correlation, 3), onLast), truePrice(single, call), 0.01);
  });
});

it("warns that a call's variance is infinite under heavy upward jumps, but not a put's", () => {
  const heavy = { ...kou, etaUp: 2 };
  expect(warningCodes(plain(heavy, call, 1000))).toContain('infinite-variance');
  expect(warningCodes(plain(heavy, { ...call, right: 'put' }, 1000))).toEqual([]);
});
