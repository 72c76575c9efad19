import { checkPoint, estimate } from '@tailrun/pricing';
import { referenceCase, referenceCases } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';

const blackScholes = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 };
const heston = { type: 'heston', spot: 100, rate: 0.05, v0: 0.04, kappa: 2, theta: 0.04, xi: 0.3, rho: -0.5 };
const kou = { ...blackScholes, type: 'kou', lambda: 1, pUp: 0.4, etaUp: 10, etaDown: 5 };
const call = { type: 'european', right: 'call', strike: 120, maturity: 2 };
const rainbows = referenceCases.filter(({ id }) => id.startsWith('rainbow-'));

function assets(count, correlation, volatility = 0.2) {
  const each = (value) => Array(count).fill(value);
  return { type: 'multi-black-scholes', spots: each(100), rate: 0.05, volatilities: each(volatility), correlation };
}

function expectPrice(run, price, relativeError) {
  expect(run.stdError / Math.abs(price)).toBeLessThan(relativeError);
  expect(Math.abs(run.estimate - price)).toBeLessThan(4.5 * run.stdError);
}

function expectSamePrice(run, other, relativeError) {
  expectPrice(
    { estimate: run.estimate, stdError: Math.hypot(run.stdError, other.stdError) },
    other.estimate,
    relativeError,
  );
}

describe('drift-is', () => {
  it('has a hundredth of the variance of mc on the remote up-and-out call', () => {
    const { model, contract, price } = referenceCase('mlmc-up-out-k2-n1000');
    const drifted = estimate({ model, contract, estimator: { type: 'drift-is', drift: 2.25, samples: 20_000 } });
    expectPrice(drifted, price, 0.025);

    // Plain paths pay too seldom to show their variance in a quick test. A payoff's square is no less than this mean.
    const plainSecondMoment = (price * price) / drifted.probability;
    expect(plainSecondMoment / (drifted.stdError ** 2 * 20_000)).toBeGreaterThan(100);
  });

  it('is mc at a drift of 0', () => {
    const plain = estimate({ model: heston, contract: call, estimator: { type: 'mc', samples: 2000 } });
    const drifted = estimate({
      model: heston,
      contract: call,
      estimator: { type: 'drift-is', drift: 0, samples: 2000 },
    });
    expect(drifted.estimate).toBe(plain.estimate);
  });

  it.each([
    ['heston', heston, call, [0.5, -0.3]],
    ['kou', kou, call, [0.5, 0.2, -0.2]],
    ['two assets', assets(2, 0.4), { type: 'multistrike', strikes: [130, 140], maturity: 2 }, 0.4],
    ['a contract with a driver of its own', blackScholes, { ...call, type: 'lookback', monitoring: 'continuous' }, 0.5],
  ])('agrees with mc on %s', (_, model, contract, drift) => {
    const plain = estimate({ model, contract, estimator: { type: 'mc', samples: 50_000 } }, { seed: 2 });
    const drifted = estimate({ model, contract, estimator: { type: 'drift-is', drift, samples: 20_000 } });
    expectSamePrice(drifted, plain, 0.02);
    expect(drifted.probability).toBeCloseTo(plain.probability, 1);
  });

  it('aims by itself at the nearest paying path, but not at one of several', () => {
    const { model, contract, price } = referenceCase('mlmc-up-out-k2');
    const aimed = estimate({ model, contract, estimator: { type: 'drift-is', samples: 20_000 } });
    expectPrice(aimed, price, 0.015);
    expect(aimed.diagnostics.drifts[0].values[0]).toBeCloseTo((Math.log(2) - 0.03) / 0.2, 3);

    const bestOf = { type: 'multistrike', strikes: [150, 150], maturity: 1 };
    const unaimed = estimate({ model: assets(2, 0), contract: bestOf, estimator: { type: 'drift-is', samples: 100 } });
    expect(unaimed.diagnostics.drifts.map(({ values }) => values[0])).toEqual([0, 0]);
  });

  it('refuses a list of the wrong length', () => {
    expect(checkPoint({ model: heston, contract: call, estimator: { type: 'drift-is', drift: [1] } }).issues).toEqual([
      { path: ['estimator', 'drift'], message: expect.stringContaining('2 driver(s), but has 1') },
    ]);
  });
});

describe('dynamic-is', () => {
  it.each(rainbows.filter(({ published }) => published.note.startsWith('dynamic')))('prices $id', (reference) => {
    const { model, contract, price, published } = reference;
    const run = estimate({ model, contract, estimator: { type: 'dynamic-is', samples: 10_000 } });
    // One run's standard error is itself skewed, by the few paths that change their piece late.
    expectPrice(run, price, 4 * published.relativeError * Math.sqrt(published.samples / 10_000));
  });

  it('drifts towards the published peak of the spread', () => {
    const { model, contract } = referenceCase('rainbow-t1-spread-k60');
    const { diagnostics } = estimate({ model, contract, estimator: { type: 'dynamic-is', samples: 2 } });
    expect(diagnostics.distances).toEqual([expect.closeTo(Math.hypot(3.2, -1.2), 1)]);
  });

  it.each([0.001, 1, 10])('is unbiased at a mollification of %d', (mollification) => {
    const { model, contract, price } = referenceCase('rainbow-t3-multistrike-gap20');
    expectPrice(
      estimate({ model, contract, estimator: { type: 'dynamic-is', samples: 20_000, mollification } }),
      price,
      0.1,
    );
  });

  it('prices a basket put, whose log payoff is concave', () => {
    const point = {
      model: assets(3, 0.3),
      contract: { type: 'basket', right: 'put', weights: [0.5, 0.3, 0.2], strike: 75, maturity: 2 },
    };
    const plain = estimate({ ...point, estimator: { type: 'mc', samples: 2e6 } }, { seed: 2 });
    expectSamePrice(estimate({ ...point, estimator: { type: 'dynamic-is', samples: 10_000 } }), plain, 0.015);
  });

  it.each(['rainbow-t5-basket-k50', 'rainbow-t6-pyramid-k50'])('refuses %s, and names universal-is', (id) => {
    const { model, contract } = referenceCase(id);
    const { issues } = checkPoint({ model, contract, estimator: { type: 'dynamic-is' } });
    expect(issues[0].message).toMatch(/concave pieces.*universal-is/);
  });
});

describe('universal-is', () => {
  // With more assets the weights are too skewed for a quick run. The benchmark covers those.
  it.each(rainbows.filter(({ model }) => model.spots.length <= 4))('prices $id', ({ model, contract, price }) => {
    expectPrice(estimate({ model, contract, estimator: { type: 'universal-is', samples: 50_000 } }), price, 0.15);
  });

  it.each(rainbows.filter(({ contract }) => contract.type === 'multistrike'))(
    'finds the nearest of the paying regions of $id',
    ({ model, contract }) => {
      const distances = model.spots.map((spot, i) => {
        const volatility = model.volatilities[i];
        return (Math.log(contract.strikes[i] / spot) - model.rate + volatility ** 2 / 2) / volatility;
      });
      const { diagnostics } = estimate({ model, contract, estimator: { type: 'universal-is', samples: 2 } });
      expect(diagnostics.distance).toBeCloseTo(Math.min(...distances), 2);
    },
  );

  it('has no drift where the origin pays', () => {
    const contract = { ...call, strike: 80 };
    const run = estimate({ model: blackScholes, contract, estimator: { type: 'universal-is', samples: 100 } });
    expect(run.diagnostics.distance).toBe(0);
  });

  it('refuses a payoff on the path', () => {
    const contract = { ...call, type: 'asian', monitoring: 12 };
    const { issues } = checkPoint({ model: blackScholes, contract, estimator: { type: 'universal-is' } });
    expect(issues[0].message).toContain('final spots alone');
  });
});

describe.each(['dynamic-is', 'universal-is'])('%s', (type) => {
  const estimator = { type, samples: 20_000 };

  it('prices a remote digital put on one asset, over two years', () => {
    const contract = {
      type: 'digital',
      right: 'put',
      strike: 100 * Math.exp(0.06 - 6 * 0.2 * Math.SQRT2),
      maturity: 2,
    };
    const chanceOfSixDeviations = 9.8658764504e-10;
    const run = estimate({ model: blackScholes, contract, estimator });
    expectPrice(run, Math.exp(-0.1) * chanceOfSixDeviations, 0.06);
    expect(run.probability / run.estimate).toBeCloseTo(Math.exp(0.1), 9);
  });

  it('ends on events that are certain or impossible', () => {
    const digital = (strike) => ({ type: 'outperformance-digital', strike, maturity: 1 });
    const certain = estimate({ model: assets(3, 0, 0), contract: digital(100), estimator });
    expect(certain.estimate).toBeCloseTo(Math.exp(-0.05), 12);

    for (const [model, contract] of [
      [assets(3, 0, 0), digital(200)],
      [assets(2, 1), { type: 'spread', strike: 10, maturity: 1 }],
    ]) {
      expect(estimate({ model, contract, estimator })).toMatchObject({ estimate: 0, warnings: [{ code: 'no-hits' }] });
    }
  });

  it('refuses a model that is not Brownian', () => {
    expect(checkPoint({ model: heston, contract: call, estimator }).issues[0].message).toContain('Brownian');
  });
});
