// auto, and the three methods that it combines.
import { checkPoint, estimate, referencePrice, studentQuantile } from '@tailrun/pricing';
import { referenceCase } from '@tailrun/testing';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { randomProblems } from './support/random-problems';
import { average, coverage, expectAgreement, honesty, repeat, warningCodes } from './support/statistics';

const using = (id, estimator) => ({ ...referenceCase(id), estimator });

/** Student's counterpart of 4.5 standard errors, since a run's error rests on few randomisations or populations. */
const allowedDeviations = ({ randomisations, populations }) =>
  studentQuantile(1 - 3.4e-6, (randomisations ?? populations) - 1);

describe('each method on its own', () => {
  it.each([
    ['qmc', 'bs-digital-call', 4096, 2e-4],
    ['qmc', 'bs-asian-call-n12', 4096, 6e-4],
    ['smc', 'subsim-t2-n125-vol0.40', 1024, 2e-3],
    ['smc', 'kou-corridor-lambda3-n25-vol0.20', 2048, 1e-2],
    ['cross-entropy', 'rainbow-t4-multistrike-d6', 4000, 6e-3],
    ['cross-entropy', 'rainbow-t6-pyramid-k70', 4000, 8e-3],
    ['cross-entropy', 'bs-down-in-call-n50', 4000, 1e-2],
    ['cross-entropy', 'kou-digital-put-far', 4000, 2e-2],
  ])('%s prices %s, with error bars that fit', (type, id, samples, relativeError) => {
    const result = repeat(using(id, { type, samples }), 60);
    expectAgreement(result, referenceCase(id).price, relativeError);
    expect(honesty(result)).toBeGreaterThan(0.45);
    expect(honesty(result)).toBeLessThan(2.5);
  });

  it('qmc takes exactly the samples asked for, and cross-entropy counts its tuning too', () => {
    expect(estimate(using('bs-call', { type: 'qmc', samples: 5003 })).pathSteps).toBe(5003);
    expect(estimate(using('bs-call-far', { type: 'cross-entropy', samples: 1000 })).pathSteps).toBeGreaterThan(3000);
  });
});

describe('auto', () => {
  it.each([
    ['bs-call-far', 'cross-entropy + qmc', /one region/],
    ['rainbow-t3-multistrike-gap30', 'cross-entropy + qmc', /\d regions/],
    ['subsim-t2-n25-vol0.40', 'smc', /knocked out/],
  ])('is the default, and on %s says that it chose %s and why', (id, method, reason) => {
    const { model, contract } = referenceCase(id);
    expect(estimate({ model, contract }).diagnostics).toMatchObject({ method, reason: expect.stringMatching(reason) });
  });

  it('has intervals that hold the truth about 95% of the time', () => {
    const ids = [
      'bs-digital-call',
      'bs-call-far',
      'rainbow-t2-digital-k100',
      'rainbow-t7-madonna-k50',
      'subsim-t2-n25-vol0.30',
    ];
    const shares = ids.map((id) =>
      coverage(repeat(using(id, { type: 'auto', samples: 8192 }), 160), referenceCase(id).price),
    );
    expect(average(shares)).toBeGreaterThan(0.92);
    expect(average(shares)).toBeLessThan(0.98);
  });

  it.each([
    ['black-scholes', 100, 0],
    ['heston', 20, 0.005],
    ['kou', 25, 0],
  ])('holds to the reference on random %s problems, from common to 1e-14', (type, numRuns, allowedBias) => {
    const holds = ({ model, contract, price }) => {
      const run = estimate({ model, contract }, { seed: 1 });
      expect(run.stdError / price).toBeLessThan(0.1);
      expect(Math.abs(run.estimate - price)).toBeLessThan(
        allowedDeviations(run.diagnostics) * run.stdError + (allowedBias + 1e-6) * price,
      );
    };
    fc.assert(fc.property(randomProblems[type], holds), { seed: 1, numRuns, endOnFailure: true });
  });

  const heston = { type: 'heston', spot: 100, rate: 0.02, v0: 0.04, kappa: 1.5, theta: 0.05, xi: 0.5, rho: -0.6 };
  const kou = referenceCase('kou-call').model;
  const barrier = { type: 'barrier', right: 'call', strike: 100, monitoring: 8, maturity: 1 };
  const opposed = {
    type: 'multi-black-scholes',
    spots: [40, 35, 30],
    rate: 0.03,
    volatilities: [0.2, 0.3, 0.25],
    correlation: -0.45,
  };

  it.each([
    ['a Heston knock-in', heston, { ...barrier, knock: 'in', lower: 70 }],
    ['a Heston corridor', heston, { ...barrier, knock: 'out', lower: 95, upper: 105 }],
    ['a Kou knock-in on both sides', kou, { ...barrier, knock: 'in', lower: 70, upper: 250 }],
    ['a continuous Kou corridor', kou, { ...barrier, knock: 'out', lower: 90, upper: 110, monitoring: 'continuous' }],
    ['a Kou Asian put', kou, { type: 'asian', right: 'put', strike: 55, monitoring: 8, maturity: 1 }],
    ['a pyramid that pays on falls too', opposed, { type: 'pyramid', strikes: [60, 60, 60], strike: 92, maturity: 1 }],
    ['a madonna on opposed assets', opposed, { type: 'madonna', strikes: [50, 60, 45], strike: 48, maturity: 1 }],
  ])('agrees with plain paths on %s, which has no formula', (_name, model, contract) => {
    const point = { model, contract, simulation: { steps: 8 } };
    const plain = estimate({ ...point, estimator: { type: 'mc', samples: 2e6 } }, { seed: 99 });
    expectAgreement(repeat(point, 12), plain, 0.03);
  });

  it('tilts towards a far strike, even where most paths are knocked out', () => {
    const model = { ...heston, v0: 0.09, theta: 0.08 };
    const contract = { ...barrier, knock: 'out', right: 'put', strike: 69, upper: 105, maturity: 0.25 };
    const { runs } = repeat(
      { model, contract, estimator: { type: 'auto', samples: 1024 }, simulation: { steps: 16 } },
      30,
    );
    expect(new Set(runs.map(({ diagnostics }) => diagnostics.method))).toEqual(new Set(['cross-entropy + qmc']));
  });

  const knockIn = { ...barrier, knock: 'in' };
  it.each([
    ['a knock-in that must touch on the first of two dates', { ...knockIn, lower: 52, monitoring: 2 }],
    ['a knock-in whose touch may fall on either of two dates', { ...knockIn, strike: 150, lower: 56, monitoring: 4 }],
    ['a continuous lookback', { type: 'lookback', right: 'call', strike: 270, monitoring: 'continuous', maturity: 1 }],
  ])('prices %s, with intervals that hold', (_name, contract) => {
    const model = { type: 'black-scholes', spot: 100, rate: 0.03, volatility: 0.2 };
    const { point } = checkPoint({ model, contract });
    const { price } = referencePrice(point.model, point.contract);
    const result = repeat(point, 150);
    const [run] = result.runs;
    expect(run.diagnostics.method).toBe('cross-entropy + qmc');
    expect(run.stdError / run.estimate).toBeLessThan(0.1);
    expectAgreement(result, price, 0.005);
    expect(coverage(result, price)).toBeGreaterThan(0.89);
  });

  it('measures the bias of a coarse scheme with its sign, and warns of it', () => {
    const { model, contract, price } = referenceCase('isml-digital-put-s100-k50');
    const run = estimate({ model, contract, simulation: { scheme: 'euler', steps: 32 } });
    expect(run.discretisationBias / (run.estimate - price)).toBeGreaterThan(0.7);
    expect(run.discretisationBias / (run.estimate - price)).toBeLessThan(1.4);
    expect(warningCodes(run)).toEqual(['discretisation-bias']);
  });

  it('says so when the grid is too coarse to measure the bias', () => {
    const run = estimate({ ...referenceCase('heston-call'), simulation: { steps: 2 } });
    expect(run.discretisationBias).toBeNull();
    expect(warningCodes(run)).toEqual(['discretisation-bias']);
  });

  it('adds no noise of its own to a contract that always pays the same', () => {
    const { model, contract } = referenceCase('bs-digital-call');
    const run = estimate({ model, contract: { ...contract, strike: 1 } });
    expect(run.estimate).toBeCloseTo(Math.exp(-0.05), 12);
    expect(run.stdError).toBeLessThan(1e-12);
  });
});
