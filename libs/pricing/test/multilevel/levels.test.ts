// mlmc with a given number of levels, whose mean is exactly that of plain paths on the finest grid.
import { checkPoint, estimate } from '@tailrun/pricing';
import { referenceCase } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { blackScholes, heston, problems } from '../support/catalogue';
import { expectAgreement, honesty, repeat, warningCodes } from '../support/statistics';
import { issuesOf, pointOn, stepsOf } from './support';

const contractNamed = (name) => problems.find(({ contractName }) => contractName === name).contract;

describe('the levels telescope', () => {
  const schemes = [
    { model: { ...blackScholes, volatility: 0.5 }, scheme: 'euler' },
    { model: { ...blackScholes, volatility: 0.5 }, scheme: 'milstein' },
    { model: heston, scheme: 'qe' },
  ];
  const names = ['digital', 'continuous knock-out', 'continuous floating lookback', 'discrete knock-in'];
  // 5, 3, 2, 1 steps do not nest, and 4, 2, 1 do.
  const cases = schemes.flatMap((each) => names.flatMap((name) => [4, 5].map((steps) => ({ ...each, name, steps }))));

  it.each(cases)('on a $name with $steps $scheme steps', ({ model, scheme, name, steps }) => {
    const point = { model, contract: contractNamed(name), simulation: { scheme, steps } };
    const run = estimate({ ...point, estimator: { type: 'mlmc', levels: 3, samples: 200_000 } });
    const plain = estimate({ ...point, estimator: { type: 'mc', samples: 200_000 } }, { seed: 2 });
    expectAgreement(run, plain, 0.04);
    expect(Math.abs(run.probability - plain.probability)).toBeLessThan(0.012);
    for (const { telescoping } of run.diagnostics.levels.slice(1)) expect(telescoping).toBeLessThan(1.5);
  });

  it('up to 250 dates, with knocked-out paths dropped on the way', () => {
    const id = 'subsim-t4-80-120-vol0.20';
    const run = estimate(pointOn(id, { type: 'mlmc', levels: 4, samples: 200_000 }));
    expect(stepsOf(run)).toEqual([32, 63, 125, 250]);
    expect(run.discretisationBias).toBe(0);
    expect(run.diagnostics.levels[3].cost).toBeLessThan(0.8 * (250 + 125));
    expectAgreement(run, referenceCase(id).price, 0.025);
  });

  it("with Milstein's step smoothed where its parabola cannot reach the strike, or crosses it twice", () => {
    const model = { ...blackScholes, volatility: 1 };
    const priced = (right, strike, estimator) =>
      estimate({
        model,
        contract: { type: 'digital', right, strike, maturity: 1 },
        estimator,
        simulation: { scheme: 'milstein', steps: 1 },
      });
    const smoothed = { type: 'mlmc', levels: 1, samples: 10 };
    expect(priced('put', 1, smoothed).estimate).toBe(0);
    for (const right of ['call', 'put'])
      expectAgreement(priced(right, 30, { type: 'mc' }), priced(right, 30, smoothed).estimate, 0.01);
  });
});

describe('the variances of the corrections', () => {
  it.each([
    { id: 'mlmc-asian-atm', scheme: 'euler', steps: 2048, least: 0.9, most: 1.3 },
    { id: 'mlmc-asian-atm', scheme: 'milstein', steps: 128, least: 1.8, most: 2.2 },
    // Without smoothing and midpoints, these two would fall at the rates 1 and ½.
    { id: 'bs-digital-call', scheme: 'milstein', steps: 256, least: 1.25, most: 2.2 },
    { id: 'isml-down-in-k110-b90', scheme: 'milstein', steps: 64, least: 1.25, most: 2.2 },
  ])('fall at the known rate on $id with $scheme', ({ id, scheme, steps, least, most }) => {
    const { runs } = repeat(pointOn(id, { type: 'mlmc', levels: 5, samples: 100_000 }, { scheme, steps }), 2);
    const { beta, gamma } = runs[0].diagnostics;
    expect((beta + runs[1].diagnostics.beta) / 2).toSatisfy((rate) => rate > least && rate < most);
    expect(gamma).toBeCloseTo(1, 9);
  });
});

it('shares out exactly its samples, most to the coarse level, and its error bars are honest', () => {
  const result = repeat(pointOn('mlmc-asian-atm', { type: 'mlmc', levels: 2, samples: 3001 }, { steps: 8 }), 400);
  const [coarse, fine] = result.runs[0].diagnostics.levels;
  expect(coarse.samples + fine.samples).toBe(3001);
  expect(coarse.samples).toBeGreaterThan(5 * fine.samples);
  expect(Math.abs(honesty(result) - 1)).toBeLessThan(0.35);
});

it('reports the kurtosis of a coin for a digital', () => {
  const run = estimate(pointOn('bs-digital-call', { type: 'mlmc', samples: 50_000 }));
  const p = run.probability;
  expect(run.diagnostics.levels[0].kurtosis).toBeCloseTo(1 / (p * (1 - p)) - 3, 6);
});

it.each(['euler', 'milstein'])("measures a coarse %s grid's bias, with its sign", (scheme) => {
  const id = 'isml-digital-put-s100-k50';
  const run = estimate(pointOn(id, { type: 'mlmc-is', samples: 200_000 }, { scheme, steps: 32 }));
  const bias = run.estimate - referenceCase(id).price;
  expect(Math.abs(bias)).toBeGreaterThan(20 * run.stdError);
  expect(Math.abs(run.discretisationBias / bias - 1)).toBeLessThan(0.3);
});

it('uses one level where a single step is exact', () => {
  const run = estimate(pointOn('bs-digital-call', { type: 'mlmc', levels: 5 }, { steps: 64 }));
  expect(stepsOf(run)).toEqual([1]);
  expect(run.discretisationBias).toBe(0);
  expectAgreement(run, referenceCase('bs-digital-call').price, 0.005);
});

it('warns where too few paths pay on a level', () => {
  const run = estimate(
    pointOn('isml-digital-put-s200-k50', { type: 'mlmc', levels: 5, samples: 5000 }, { scheme: 'euler', steps: 16 }),
  );
  expect(warningCodes(run)).toEqual(['heavy-weights']);
});

describe('options', () => {
  const asian = (estimator, simulation) => pointOn('mlmc-asian-atm', { type: 'mlmc', ...estimator }, simulation);

  it('default to a relative tolerance, or to the other of levels and samples', () => {
    expect(checkPoint(asian({})).point.estimator).toMatchObject({ relativeTolerance: 0.01 });
    expect(checkPoint(asian({ samples: 500 })).point.estimator).toMatchObject({ levels: 4, samples: 500 });
    expect(checkPoint(asian({ levels: 12 })).point).toMatchObject({
      estimator: { samples: 1e5 },
      simulation: { steps: 2048 },
    });
  });

  it.each([
    [{ tolerance: 1, relativeTolerance: 0.1 }, {}, /^estimator.relativeTolerance: cannot be given with `tolerance`/],
    [{ tolerance: 1, levels: 3 }, {}, /^estimator.tolerance: cannot be given with `levels`/],
    [{ levels: 5 }, { steps: 8 }, /^estimator.levels: must be at most 4/],
    [{ levels: 5, samples: 9 }, {}, /^estimator.samples: must be at least 10/],
  ])('are refused as %j', (estimator, simulation, message) => {
    expect(issuesOf(asian(estimator, simulation))).toEqual([expect.stringMatching(message)]);
  });
});
