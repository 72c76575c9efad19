import { checkPoint, estimate } from '@tailrun/pricing';
import { referenceCase } from '@tailrun/testing';
import { expect, it } from 'vitest';
import { expectAgreement, honesty, repeat, warningCodes } from './support/statistics';

const subset = (id, options) => ({ ...referenceCase(id), estimator: { type: 'subset', ...options } });
const model = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 };
const call = { type: 'european', right: 'call', strike: 100, maturity: 1 };

it.each([
  ['subsim-t2-n25-vol0.40', 0.1],
  ['subsim-t2-n25-vol0.40', 0.3],
  ['ams-bs-digital-extreme', 0.1],
  ['kou-digital-put-far', 0.1],
  ['isml-down-in-k100-b60', 0.1],
])('prices %s keeping a share of %d, with error bars that fit', (id, levelProbability) => {
  const result = repeat(subset(id, { samples: 5000, levelProbability }), 60);
  expectAgreement(result, referenceCase(id).price, 0.05);
  expect(honesty(result)).toBeGreaterThan(0.45);
  expect(honesty(result)).toBeLessThan(2.5);
});

it('reports falling thresholds, whose conditional chances multiply to the chance of paying', () => {
  const { diagnostics, probability } = estimate(subset('subsim-t2-n25-vol0.40', { samples: 5000 }));
  const thresholds = diagnostics.levels.map(({ threshold }) => threshold);
  expect(thresholds).toEqual(thresholds.toSorted((a, b) => b - a));
  expect(thresholds.at(-1)).toBe(0);
  const product = diagnostics.levels.reduce((chance, level) => chance * level.conditionalProbability, 1);
  expect(product / probability).toBeCloseTo(1, 9);
  for (const { acceptanceRate, chainCorrelation } of diagnostics.levels.slice(1)) {
    expect(acceptanceRate).toBeGreaterThan(0.2);
    expect(acceptanceRate).toBeLessThan(0.5);
    expect(chainCorrelation).toBeGreaterThan(0);
  }
});

it('needs one level for a common event, and ends on an impossible or tied one', () => {
  const estimator = { type: 'subset', samples: 200 };
  expect(estimate({ model, contract: call, estimator }).diagnostics.levels).toHaveLength(1);

  const impossible = { ...call, type: 'barrier', knock: 'out', upper: 105, strike: 110, monitoring: 4 };
  const tied = { model: { ...model, volatility: 0 }, contract: { ...call, strike: 200 } };
  for (const point of [{ model, contract: impossible }, tied]) {
    const run = estimate({ ...point, estimator });
    expect(run).toMatchObject({ estimate: 0, stdError: null, interval: null });
    expect(warningCodes(run)).toContain('no-hits');
  }
});

it('warns when few ancestors are left', () => {
  expect(warningCodes(estimate(subset('ams-bs-digital-extreme', { samples: 300 })))).toEqual(['collapsed-ancestry']);
});

it('refuses a population that keeps no path or does not fit in memory', () => {
  const issuesOf = (options) => checkPoint(subset('subsim-t1-vol0.400', options)).issues.map(({ message }) => message);
  expect(issuesOf({ samples: 20, levelProbability: 0.01 })).toEqual([expect.stringContaining('at least 100')]);
  expect(issuesOf({ samples: 1e8 })).toEqual([expect.stringContaining('memory per run')]);
});
