import { estimate, referencePrice } from '@tailrun/pricing';
import { referenceCase } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { blackScholes, kou } from '../support/catalogue';
import { SIGMAS, average, expectAgreement, repeat, warningCodes } from '../support/statistics';
import { issuesOf, pointOn, stepsOf } from './support';

const TYPES = ['adaptive-mc', 'mlmc', 'mlmc-is'];

/** Each run's error against the true price, and the bias that it states, in tolerances. */
function errorsOf(id, estimator, scheme, count) {
  const { price } = referenceCase(id);
  const tolerance = estimator.relativeTolerance * price;
  const { runs } = repeat(pointOn(id, estimator, { scheme }), count);
  for (const run of runs) expect(run.warnings).toEqual([]);
  return runs.map((run) => ({
    error: (run.estimate - price) / tolerance,
    bias: (run.discretisationBias ?? NaN) / tolerance,
  }));
}

const rootMeanSquare = (values) => Math.sqrt(average(values.map((value) => value * value)));

function expectWithinTolerance(runs) {
  const errors = runs.map(({ error }) => error);
  expect(rootMeanSquare(errors)).toBeLessThan(1.2);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(SIGMAS);
  expect(rootMeanSquare(runs.map(({ bias }) => bias))).toBeLessThan(0.5);
}

describe.each(TYPES)('%s', (type) => {
  it('meets a relative tolerance against true prices', () => {
    const cases = [
      { id: 'mlmc-asian-atm', relativeTolerance: 0.01, count: 10 },
      { id: 'bs-digital-call', relativeTolerance: 0.01, count: 10 },
      { id: 'mlmc-up-out-atm-continuous', relativeTolerance: 0.02, count: 10 },
      { id: 'heston-call', relativeTolerance: 0.02, count: 4 },
      { id: 'subsim-t4-80-120-vol0.20', relativeTolerance: 0.08, count: 2 },
      { id: 'subsim-t4-continuous-80-120-vol0.40', relativeTolerance: 0.15, count: 1 },
    ];
    expectWithinTolerance(
      cases.flatMap(({ id, relativeTolerance, count }) =>
        ['euler', 'milstein'].flatMap((scheme) => errorsOf(id, { type, relativeTolerance }, scheme, count)),
      ),
    );
  });

  it('meets an absolute tolerance, and does not overshoot it', () => {
    const run = estimate(pointOn('bs-digital-call', { type, tolerance: 1e-3 }));
    expect(run.stdError).toSatisfy((error) => error > 0.6e-3 && error < 1e-3);
    expect(run.discretisationBias).toBe(0);
    expectAgreement(run, referenceCase('bs-digital-call').price, 0.002);
  });

  it('stops at the cap on work, with a sound estimate and a warning', () => {
    const run = estimate(pointOn('mlmc-asian-atm', { type, tolerance: 1e-9, maxPathSteps: 4e6 }, { scheme: 'euler' }));
    expect(warningCodes(run)).toEqual(['tolerance-missed']);
    expect(run.pathSteps).toSatisfy((work) => work > 3e6 && work < 4.4e6);
    expectAgreement(
      { ...run, estimate: run.estimate - run.discretisationBias },
      referenceCase('mlmc-asian-atm').price,
      0.008,
    );
  });

  it.each(['exact', 'euler'])('says that nothing paid where nothing can, under the %s scheme', (scheme) => {
    const contract = {
      type: 'barrier',
      knock: 'out',
      right: 'call',
      strike: 130,
      upper: 120,
      monitoring: 4,
      maturity: 1,
    };
    const run = estimate({
      model: blackScholes,
      contract,
      estimator: { type, maxPathSteps: 1e7 },
      simulation: { scheme },
    });
    expect(run).toMatchObject({ estimate: 0, stdError: null, interval: null });
    expect(warningCodes(run)).toEqual(['cannot-pay', 'no-hits', 'tolerance-missed']);
  });

  it.each(['exact', 'euler', 'milstein'])('prices a certain payoff under the %s scheme', (scheme) => {
    const model = { ...blackScholes, volatility: 0 };
    const run = estimate({
      model,
      contract: { type: 'digital', right: 'call', strike: 90, maturity: 1 },
      estimator: { type },
      simulation: { scheme },
    });
    expect(run.estimate / Math.exp(-model.rate)).toBeCloseTo(1, 1.5);
    expect(run.warnings).toEqual([]);
  });

  it('refuses to measure a bias under jumps', () => {
    const contract = { type: 'asian', right: 'call', strike: 100, monitoring: 'continuous', maturity: 1 };
    expect(issuesOf({ model: kou, contract, estimator: { type } })).toEqual([
      expect.stringMatching(/needs .*without jumps/),
    ]);
  });
});

describe('a rare event', () => {
  const id = 'isml-digital-put-s200-k50';
  const schemes = ['exact', 'euler', 'milstein'];

  it.each(['adaptive-mc', 'mlmc'].flatMap((type) => schemes.map((scheme) => ({ type, scheme }))))(
    'that $type cannot reach with $scheme steps ends in a warning',
    ({ type, scheme }) => {
      const { runs } = repeat(pointOn(id, { type, relativeTolerance: 0.1, maxPathSteps: 2e6 }, { scheme }), 3);
      for (const run of runs) expect(warningCodes(run)).toContain('tolerance-missed');
    },
  );

  it.each(['adaptive-mc', 'mlmc'])('that the first samples miss is still found by %s', (type) => {
    const rare = 'isml-digital-put-s125-k50';
    expectAgreement(repeat(pointOn(rare, { type, relativeTolerance: 0.25 }), 10), referenceCase(rare).price, 0.12);
  });

  it.each([
    ['adaptive-mc', 'milstein'],
    ['mlmc', 'milstein'],
    ['mlmc', 'exact'],
  ])('is still priced by %s on %s steps when choosing the grids has used up the search', (type, scheme) => {
    const contract = {
      type: 'barrier',
      knock: 'in',
      right: 'put',
      strike: 100,
      lower: 44,
      monitoring: 32,
      maturity: 1,
    };
    const estimator = { type, relativeTolerance: 0.25, maxPathSteps: 3e7 };
    const result = repeat({ model: blackScholes, contract, estimator, simulation: { scheme } }, 20);
    expect(result.runs.flatMap(warningCodes)).not.toContain('no-hits');
    expectAgreement(result, referencePrice(blackScholes, contract).price, 0.07);
  });

  it('is priced by mlmc-is', () => {
    expectWithinTolerance(
      schemes.flatMap((scheme) => errorsOf(id, { type: 'mlmc-is', relativeTolerance: 0.05 }, scheme, 4)),
    );
  });
});

describe('mlmc-is', () => {
  it('errs on average by the bias that it states, though its corrections are skewed', () => {
    const runs = errorsOf('isml-down-in-k100-b70', { type: 'mlmc-is', relativeTolerance: 0.015 }, 'milstein', 120);
    const unexplained = runs.map(({ error, bias }) => error - bias);
    const stdError = rootMeanSquare(unexplained) / Math.sqrt(runs.length);
    expect(stdError).toBeLessThan(0.085);
    expect(Math.abs(average(unexplained))).toBeLessThan(3 * stdError);
  });
});

describe('mlmc', () => {
  it('does not take corrections that are small but not yet shrinking for a small bias', () => {
    // On 8 to 16 Milstein steps this corridor is biased by 3%, while each correction is below 0.6%.
    const { runs } = repeat(
      pointOn('subsim-t4-continuous-80-120-vol0.40', { type: 'mlmc' }, { scheme: 'milstein' }),
      3,
    );
    for (const run of runs) expect(stepsOf(run).at(-1)).toBeGreaterThanOrEqual(32);
  });

  it('leaves out coarse levels that would cost more than they save', () => {
    const run = estimate(pointOn('subsim-t4-80-120-vol0.20', { type: 'mlmc', relativeTolerance: 0.02 }));
    expect(stepsOf(run)[0]).toBeGreaterThan(16);
    expect(stepsOf(run).at(-1)).toBe(250);
  });

  it('costs about ε⁻² where adaptive-mc costs about ε⁻³', () => {
    const [multilevel, plain] = ['mlmc', 'adaptive-mc'].map((type) =>
      [4e-4, 1e-4].map(
        (tolerance) => estimate(pointOn('mlmc-asian-atm', { type, tolerance }, { scheme: 'milstein' })).pathSteps,
      ),
    );
    expect(multilevel[1] / multilevel[0]).toBeLessThan(4 ** 2.3);
    expect(plain[1] / plain[0]).toBeGreaterThan(4 ** 2.3);
    expect(plain[1]).toBeGreaterThan(8 * multilevel[1]);
  });
});
