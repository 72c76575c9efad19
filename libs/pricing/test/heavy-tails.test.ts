// Payoffs whose variance is infinite under the model's own measure.
import { defineContract, estimate, referencePrice } from '@tailrun/pricing';
import { hardCases } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { estimatorTypes, kou, smallRun } from './support/catalogue';
import { expectAgreement, repeat, warningCodes } from './support/statistics';

const exploding = hardCases.filter(({ model }) => model.type === 'heston');
const heston = { ...exploding[0].model, rate: 0.03, dividend: 0.01 };
const heavyKou = { ...kou, spot: 1, etaUp: 1.4 };
const call = { type: 'european', right: 'call', strike: 1.2, maturity: 2 };

it.each(exploding)('auto prices $id', ({ model, contract, price }) => {
  const result = repeat({ model, contract, estimator: { type: 'auto', samples: 8192 } }, 12);
  expect(result.runs.flatMap(warningCodes)).toEqual([]);
  expectAgreement(result, price, 0.02);
});

describe.each([
  ['heston', heston],
  ['kou', heavyKou],
])('under a heavy %s tail', (_name, model) => {
  const forwardAt = (time) => Math.exp((model.rate - model.dividend) * time);
  const discount = Math.exp(-2 * model.rate);
  const priced = (contract, estimator, plugins) => estimate({ model, contract, estimator }, { plugins });

  it.each(['auto', 'cross-entropy'])('%s prices a call, with no warning', (type) => {
    const run = priced(call, { type });
    expect(run.warnings).toEqual([]);
    expectAgreement(run, referencePrice(model, call).price, 0.025);
    const digital = { ...call, type: 'digital', payout: 1 };
    expect((run.probability * discount) / referencePrice(model, digital).price).toBeCloseTo(1, 0.5);
  });

  it('an Asian call is its put, whose payoff is bounded, plus the forward', () => {
    const asian = { type: 'asian', strike: 1.2, monitoring: 4, maturity: 2 };
    const put = priced({ ...asian, right: 'put' }, { type: 'qmc' });
    const forward = discount * ([0.5, 1, 1.5, 2].reduce((sum, time) => sum + forwardAt(time) / 4, 0) - 1.2);
    expectAgreement(priced({ ...asian, right: 'call' }), { ...put, estimate: put.estimate + forward }, 0.06);
  });

  it('a knock-in and a knock-out call make the vanilla', () => {
    const barrier = { ...call, type: 'barrier', lower: 0.9, monitoring: 4 };
    const [knockIn, knockOut] = ['in', 'out'].map((knock) => priced({ ...barrier, knock }));
    const sum = {
      estimate: knockIn.estimate + knockOut.estimate,
      stdError: Math.hypot(knockIn.stdError, knockOut.stdError),
    };
    expectAgreement(sum, referencePrice(model, call).price, 0.025);
  });

  it('a plug-in that pays an early spot is worth its forward', () => {
    const plugins = [defineContract({ type: 'early', payoff: ({ spots }) => spots[1] })];
    const run = priced({ type: 'early', monitoring: 2, maturity: 2 }, undefined, plugins);
    expectAgreement(run, discount * forwardAt(1), 0.01);
  });
});

describe('under Heston', () => {
  const size = { samples: 200, relativeTolerance: 0.5, steps: 8 };
  const warningsOf = (type, model, contract) => estimate({ model, contract, ...smallRun(type, size) }).warnings;
  const others = estimatorTypes.filter(
    (type) => !['auto', 'cross-entropy', 'smc', 'dynamic-is', 'universal-is'].includes(type),
  );

  it.each(others)('%s warns of the infinite variance, and does not advise more samples', (type) => {
    const warnings = warningsOf(type, heston, call);
    expect(warnings.map(({ code }) => code)).toContain('infinite-variance');
    expect(warnings.map(({ message }) => message).join()).not.toContain('more samples');
  });

  it('there is no such warning before the second moment explodes, or for a put', () => {
    // With β = κ − 2ρξ = −1.9 and Δ = β² − 2ξ² = −4.39, it does at 2·arctan(√−Δ ÷ −β) ÷ √−Δ = 0.7963.
    const warns = (fields) =>
      warningsOf('mc', heston, { ...call, ...fields }).some(({ code }) => code === 'infinite-variance');
    expect([{ maturity: 0.79 }, { maturity: 0.8 }, { right: 'put' }].map(warns)).toEqual([false, true, false]);
  });
});

it.each([
  [{ ...heston, xi: 10, rho: 1, kappa: 0 }, 10],
  [{ ...heavyKou, etaUp: 1.01 }, 1],
])('a call stays below the spot in the extreme model %j', (model, maturity) => {
  const run = estimate({
    model,
    contract: { ...call, maturity },
    estimator: { type: 'auto', samples: 2048 },
    simulation: { steps: 64 },
  });
  expect(run.estimate).toBeGreaterThan(0);
  expect(run.estimate).toBeLessThan(1 + 4 * run.stdError);
});
