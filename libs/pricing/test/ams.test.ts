import { checkPoint, defineContract, estimate } from '@tailrun/pricing';
import { referenceCase, referenceCases } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { blackScholes } from './support/catalogue';
import { coverage, expectAgreement, honesty, repeat, warningCodes } from './support/statistics';

const SCORES = ['path', 'analytic'];
const model = { type: 'black-scholes', spot: 1, rate: 0.03, volatility: 0.2 };
const digital = (right, strike) => ({ type: 'digital', right, strike, maturity: 1 });
/** exp(−0.03)·Φ((0.01 − log 1.6)/0.2) */
const MILD = { contract: digital('call', 1.6), price: 0.01040666585 };

function splitting({ contract, ...rest }, options, steps) {
  return { model: rest.model ?? model, contract, estimator: { type: 'ams', ...options }, simulation: { steps } };
}

describe('is unbiased', () => {
  const cases = referenceCases.filter(({ id }) => id.startsWith('ams-'));

  it.each(cases)('on $id with the analytic score', (rare) => {
    const run = estimate(splitting(rare, { samples: 10_000 }, 252));
    expectAgreement(run, rare.price, 0.08);
    expect(run.warnings).toEqual([]);
  });

  // The benchmark takes the rest: with this score they need hundreds of thousands of paths.
  it.each(['ams-bs-digital-call', 'ams-heston-digital-put', 'ams-heston-asian-digital-put'])(
    'on %s with the path score',
    (id) => {
      const rare = referenceCase(id);
      expectAgreement(repeat(splitting(rare, { score: 'path', samples: 1500 }, 252), 30), rare.price, 0.15);
    },
  );

  // So few paths would show a bias of order 1/samples, and a factor too many in the weight.
  describe.each(SCORES)('with the %s score and few paths', (score) => {
    it.each([
      ['on 12 steps, where ties are common', { discard: 0.3 }, 12],
      ['when it discards nearly all', { discard: 0.9 }, 12],
      ['when it discards one at a time', { discardCount: 1 }, 12],
    ])('%s', (_, options, steps) => {
      expectAgreement(repeat(splitting(MILD, { score, samples: 30, ...options }, steps), 1500), MILD.price, 0.04);
    });
  });

  it('when it discards one at a time on 252 steps', () => {
    expectAgreement(estimate(splitting(MILD, { samples: 2000, discardCount: 1 }, 252)), MILD.price, 0.07);
  });

  it.each([
    ['subsim-t1-vol0.400', 'analytic'],
    ['subsim-t1-vol0.400', 'path'],
    ['subsim-t4-continuous-90-110-vol0.40', 'analytic'],
    ['mlmc-up-out-k2', 'analytic'],
    ['isml-down-in-k100-b70', 'analytic'],
    ['bs-lookback-fixed-call-far-n50', 'analytic'],
    ['mlmc-asian-k2', 'analytic'],
    ['rainbow-t3-multistrike-gap40', 'analytic'],
    ['rainbow-t5-basket-k60', 'analytic'],
  ])('on %s with the %s score', (id, score) => {
    const rare = referenceCase(id);
    expectAgreement(estimate(splitting(rare, { score, samples: 8000 })), rare.price, 0.15);
  });
});

describe('its error', () => {
  it.each([0.1, 0.5, 0.7])('matches the spread between runs when it discards %d', (discard) => {
    const result = repeat(splitting(MILD, { samples: 500, discard }, 16), 400);
    // The variance of 400 runs is known to about 8%.
    expect(Math.abs(Math.log(honesty(result)))).toBeLessThan(0.35);
    expect(coverage(result, MILD.price)).toBeGreaterThan(0.89);
  });

  it('comes with a warning once few ancestors are left', () => {
    const run = estimate(splitting(referenceCase('ams-bs-digital-extreme'), { score: 'path' }, 252));
    expect(warningCodes(run)).toEqual(['collapsed-ancestry']);
  });
});

describe.each(SCORES)('with the %s score it ends', (score) => {
  const run = (problem, steps = 16) => estimate(splitting(problem, { score, samples: 200 }, steps));
  const still = { ...model, volatility: 0 };

  it.each([
    ['a certain event', { contract: digital('call', 0) }],
    ['tied paths that all pay', { model: still, contract: digital('call', 1.02) }],
  ])('at once on %s', (_, problem) => {
    expect(run(problem)).toMatchObject({
      estimate: expect.closeTo(Math.exp(-0.03), 12),
      stdError: expect.closeTo(0, 12),
      probability: 1,
      diagnostics: { iterations: 0 },
    });
  });

  it.each([
    ['an impossible event', { contract: digital('put', 0) }],
    ['an event too rare for a double', { contract: digital('call', 1e15) }],
    ['tied paths that all fail', { model: still, contract: digital('call', 1.04) }],
    [
      'a knock-out that cannot pay',
      { contract: { ...digital('call', 2), type: 'barrier', knock: 'out', upper: 1.5, monitoring: 16 } },
    ],
  ])('with no hits on %s', (_, problem) => {
    const result = run(problem);
    expect(result).toMatchObject({ estimate: 0, stdError: null, probability: 0 });
    expect(warningCodes(result)).toContain('no-hits');
  });

  it('on a single step, where nothing can be split', () => {
    expectAgreement(estimate(splitting(MILD, { score, samples: 50_000 }, 1)), MILD.price, 0.05);
  });
});

describe('on a plug-in contract', () => {
  const payoff = ({ spots }) => +(spots.at(-1) > 1.6);
  const contract = { type: 'own', monitoring: 16, maturity: 1 };

  it.each([
    ['a helpful shortfall', ({ spots }) => 1.6 - spots.at(-1), 0.015],
    ['a misleading shortfall', ({ spots }) => spots.at(-1), 0.1],
    ['no shortfall', undefined, 0.04],
  ])('is unbiased with %s', (_, shortfall, relativeError) => {
    const plugins = [defineContract({ type: 'own', payoff, shortfall })];
    expectAgreement(repeat(splitting({ contract }, { samples: 2000 }, 16), 60, { plugins }), MILD.price, relativeError);
  });
});

describe('its options', () => {
  const check = (options) => checkPoint(splitting({ model: blackScholes, contract: digital('call', 200) }, options));

  it('default to a fine grid, and to one way of discarding', () => {
    expect(check({}).point).toMatchObject({
      estimator: { discard: 0.7, score: 'analytic' },
      simulation: { steps: 128 },
    });
    expect(check({ discardCount: 5 }).point.estimator).not.toHaveProperty('discard');
  });

  it.each([
    [{ discard: 0.2, discardCount: 5 }, 'discardCount', 'together with discard'],
    [{ samples: 100, discardCount: 100 }, 'discardCount', 'below samples'],
    [{ discard: 1 }, 'discard', 'below 1'],
    [{ samples: 1e9 }, 'samples', 'memory'],
  ])('refuse %o', (options, field, cause) => {
    expect(check(options).issues).toEqual([{ path: ['estimator', field], message: expect.stringContaining(cause) }]);
  });
});

it('reports a thinned list of rising levels', () => {
  const { diagnostics } = estimate(splitting(MILD, { samples: 200, discardCount: 1 }, 32));
  const { iterations, ancestors, levels } = diagnostics;
  expect(iterations).toBeGreaterThan(500);
  expect(ancestors).toBeLessThan(200);
  expect(levels.length).toSatisfy((length) => length > 32 && length <= 64);
  expect(levels).toEqual([...new Set(levels)].sort((a, b) => a - b));
});
