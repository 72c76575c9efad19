import { compare, readExperiment, summarisePoint } from '@tailrun/experiment';
import { defineContract, estimate } from '@tailrun/pricing';
import { describe, expect, test } from 'vitest';
import { BASE, MODEL, read, refusal, sweepOf } from './files';

const [plain] = read(BASE).points;

describe('labels and references', () => {
  const overrides = ['model.label=Flat', 'contract.label=007', 'estimator.label=Crude', 'label=Base', 'reference=6.04'];
  const [labelled] = read(BASE, ...overrides).points;

  test('are kept, and change neither a seed nor what is reused nor an estimate', () => {
    expect(labelled.point).toMatchObject({ model: { label: 'Flat' }, contract: { label: '007' }, label: 'Base' });
    expect([labelled.key, labelled.extras]).toEqual([plain.key, plain.extras]);
    expect(estimate(labelled.point)).toEqual(estimate(plain.point));
  });

  test('reach the result, where the reference wins over the built-in one', () => {
    const result = summarisePoint(labelled, [], { reference: { price: 1, method: 'formula' } });
    expect(result).toMatchObject({ label: 'Base', reference: { price: 6.04, method: 'given' } });
  });

  test('may be swept, and then make points of their own', () => {
    const { points, warnings } = read(sweepOf('label, reference: [[a, 1], [a, 2], [b, null]]'));
    expect(points.map(({ point, key }) => [point.label, point.reference, key])).toEqual([
      ['a', 1, plain.key],
      ['a', 2, plain.key],
      ['b', undefined, plain.key],
    ]);
    expect(warnings).toEqual([]);
  });

  test('do not keep a comparison from setting points side by side', () => {
    const sample = { seeds: [], estimates: [], cpuSeconds: [] };
    const experiment = { id: '', name: '', tags: [], createdAt: '' };
    const points = [plain, labelled].map((one) => ({ point: { ...summarisePoint(one, []), experiment }, sample }));
    expect(compare(points).groups).toHaveLength(1);
  });

  test.each([`label=${'x'.repeat(201)}`, 'model.label=" "', 'reference=high'])('refuse bad value %#', (override) => {
    expect(refusal(BASE, override)).toMatchObject([{ field: override.split('=')[0] }]);
  });

  test.each([
    ['a label', {}, true],
    ['a parameter named label', { label: { type: 'choice', choices: ['a', 'b'] } }, false],
    ['a parameter named Label', { Label: { type: 'choice', choices: ['a', 'b'] } }, false],
  ] as const)('of a plug-in: %s', (_, parameters, isLabel) => {
    const plugins = [defineContract({ type: 'own', parameters, payoff: (_, values) => Object.keys(values).length })];
    const file = `${MODEL}\ncontract: { type: own, monitoring: 1, maturity: 1 }\nsweep: { contract.label: [a, b] }`;
    const [a, b] = readExperiment(file, {
      plugins,
      overrides: ['model.rate=0', 'estimator=mc', 'estimator.samples=10'],
    }).points;
    expect(a.key === b.key).toBe(isLabel);
    expect(estimate(a.point, { plugins }).estimate).toBe(isLabel ? 2 : 3);
  });
});

describe('a slip', () => {
  test.each([
    ['model.rate=1.5', 'model.rate: 1.5 is read as 150%. If you meant 1.5%'],
    ['model.rate=-0.75', '-75%'],
    ['model.dividend=1.8', 'model.dividend: 1.8 is read as 180%'],
    ['model.volatility=4.5', '450%'],
    ['model.rate={ times: [1, 2], zeroRates: [1.5, 1.8] }', 'Likewise 1 more'],
    ['sweep.model.volatility={ from: 1, to: 4, count: 2 }', '400%'],
    ['model={ type: heston, spot: 1, rate: 0, v0: 4, kappa: 3, theta: 0.04, xi: 2.5, rho: 0 }', 'model.v0'],
  ])('in %s gets a warning', (override, words) => {
    expect(read(BASE, override).warnings).toEqual([{ code: 'percent-sign', message: expect.stringContaining(words) }]);
  });

  test.each(['model.rate=150%', 'model.rate=0.3', 'model.volatility=1.5'])('is not seen in %s', (override) => {
    expect(read(BASE, override).warnings).toEqual([]);
  });

  test('that repeats a point is named', () => {
    const [{ message }] = read(sweepOf('contract.strike: [90, 100, 110, 100]')).warnings;
    expect(message).toContain('contract.strike = 100 is #1 again');
  });

  test.each(['{ type: hull-white, spot: 1, rate: 0, alpha: 1 }', '{ type: westin, spot: 1, rate: 0, volatility: 1 }'])(
    'in the type of %s lists the types, and nothing else',
    (model) => {
      const errors = refusal(BASE, `model=${model}`);
      expect(errors).toMatchObject([
        { field: 'model.type', message: expect.stringMatching(/black-scholes, heston, kou/) },
      ]);
    },
  );
});
