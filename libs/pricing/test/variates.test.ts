import { estimate } from '@tailrun/pricing';
import { referenceCase } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { blackScholes, heston, kou, maturity } from './support/catalogue';
import { coverage, expectAgreement, honesty, repeat, warningCodes } from './support/statistics';

function run(type, { model, contract }, samples, simulation = {}) {
  return estimate({ model, contract, estimator: { type, samples }, simulation }, { seed: type === 'mc' ? 2 : 1 });
}

function varianceGain(type, problem) {
  return (run('mc', problem, 20_000).stdError / run(type, problem, 20_000).stdError) ** 2;
}

describe.each(['antithetic', 'control-variate'])('%s', (type) => {
  it.each(['bs-call', 'bs-dividend-asian-put-n24', 'kou-call'])('has an honest error on %s', (id) => {
    const { model, contract, price } = referenceCase(id);
    const result = repeat({ model, contract, estimator: { type, samples: 1001 } }, 400);
    expectAgreement(result, price, 0.004);
    // The variance of 400 runs is known to about 8%.
    expect(Math.abs(Math.log(honesty(result)))).toBeLessThan(0.35);
    expect(coverage(result, price)).toBeGreaterThan(0.9);
  });

  it('gives 0 and a warning where no path pays', () => {
    const result = run(type, referenceCase('ams-bs-digital-extreme'), 2000);
    expect(result).toMatchObject({ estimate: 0, stdError: null });
    expect(warningCodes(result)).toEqual(['no-hits']);
  });
});

describe('antithetic', () => {
  it('beats as many plain paths on a call', () => {
    expect(varianceGain('antithetic', referenceCase('bs-call'))).toBeGreaterThan(1.5);
  });

  it('counts both twins as work', () => {
    expect(run('antithetic', referenceCase('bs-asian-call-n12'), 1000).pathSteps).toBe(12_000);
  });
});

describe('control-variate', () => {
  it.each([
    ['bs-asian-call-n12', 500],
    ['bs-call', 5],
    ['bs-lookback-fixed-call', 4],
    ['heston-call', 4],
    ['kou-call', 4],
    ['rainbow-t1-spread-k20', 4],
  ])('divides the variance on %s by over %d', (id, gain) => {
    expect(varianceGain('control-variate', referenceCase(id))).toBeGreaterThan(gain);
  });

  // On two steps a scheme is far from its model, so a control whose mean relied on the model would show.
  it.each([
    ['black-scholes', 'euler', { ...blackScholes, volatility: 0.6, rate: 0.3 }],
    ['black-scholes', 'milstein', { ...blackScholes, volatility: 0.6, rate: 0.3 }],
    ['heston', 'qe', heston],
    ['heston', 'euler', heston],
    ['heston', 'milstein', heston],
    ['kou', 'exact', kou],
  ])('has the mean of plain paths under %s with the %s scheme', (_, scheme, model) => {
    for (const monitoring of [2, 'continuous']) {
      const problem = { model, contract: { type: 'asian', right: 'call', strike: 95, monitoring, maturity } };
      const simulation = { scheme, steps: 2 };
      expectAgreement(
        run('control-variate', problem, 100_000, simulation),
        run('mc', problem, 500_000, simulation),
        0.003,
      );
    }
  });

  it('never uses the contract as its own control', () => {
    const farBarrier = { type: 'barrier', knock: 'out', lower: 10, monitoring: 4 };
    for (const kind of [{ type: 'european' }, { type: 'digital' }, farBarrier]) {
      const contract = { ...kind, right: 'call', strike: 105, maturity };
      const result = run('control-variate', { model: blackScholes, contract }, 10_000);
      expect(result.stdError / result.estimate).toBeGreaterThan(1e-3);
    }
  });

  it('warns where its error rests on a few paths', () => {
    const contract = { type: 'barrier', right: 'put', knock: 'out', strike: 105, upper: 145, monitoring: 50, maturity };
    const point = { model: blackScholes, contract, estimator: { type: 'control-variate', samples: 2000 } };
    const controlled = repeat(point, 20).runs.filter(({ diagnostics }) => diagnostics.varianceRatio < 0.01);
    expect(controlled.flatMap(warningCodes)).toContain('heavy-weights');
  });

  it('counts its pilot as work', () => {
    expect(run('control-variate', referenceCase('bs-call'), 100_000).pathSteps).toBe(105_000);
  });
});
