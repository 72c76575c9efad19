import { measurePlan, reuseKey, runSeed } from '@tailrun/experiment';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BASE, CONTRACT, ESTIMATOR, MODEL, read, refusal, sweepOf, swept } from './files';

const BARRIER =
  'contract: { type: barrier, right: call, knock: out, strike: 100, lower: 90, upper: 110, monitoring: 3, maturity: 1 }';
const barrierSweep = (...axes) => sweepOf(...axes).replace(CONTRACT, BARRIER);
const keys = (plan) => plan.points.map(({ key }) => key);

describe('axes', () => {
  test('multiply, the last varying fastest', () => {
    const plan = read(sweepOf('contract.strike: [90, 100]', 'model.rate: [0, 1%, 2%]'));
    expect(plan.points.map(({ index, point }) => [index, point.contract.strike, point.model.rate])).toEqual([
      [0, 90, 0],
      [1, 90, 0.01],
      [2, 90, 0.02],
      [3, 100, 0],
      [4, 100, 0.01],
      [5, 100, 0.02],
    ]);
    expect(plan.points[4].parameters).toEqual({ 'contract.strike': 100, 'model.rate': 0.01 });
    expect(measurePlan(plan)).toMatchObject({ points: 6, runs: 300 });
  });

  test('move together, and null leaves a field out', () => {
    const plan = read(barrierSweep('contract.lower, contract.upper: [[80, 120], [null, 130]]'));
    expect(plan.points.map(({ point }) => [point.contract.lower, point.contract.upper])).toEqual([
      [80, 120],
      [undefined, 130],
    ]);
  });

  test('may supply whole sections, which a field axis then changes whatever the order', () => {
    const cases = `model, contract: [[${MODEL.slice(7)}, ${CONTRACT.slice(10)}], [${MODEL.slice(7)}, ${BARRIER.slice(10)}]]`;
    const plan = read(`${ESTIMATOR}\nsweep:\n  contract.strike: [95]\n  ${cases}`);
    expect(plan.points.map(({ point }) => point.contract)).toMatchObject([
      { type: 'european', strike: 95 },
      { type: 'barrier', strike: 95 },
    ]);
  });

  test('may change a type, or one element of a list', () => {
    expect(read(sweepOf('estimator.type: [mc, Subset]')).points[1].point.estimator).toMatchObject({
      type: 'subset',
      samples: 1000,
    });
    const plan = read(barrierSweep('contract.lower.1: [70, 75]').replace('lower: 90', 'lower: [80, 85, 90]'));
    expect(plan.points.map(({ point }) => point.contract.lower)).toEqual([
      [80, 70, 90],
      [80, 75, 90],
    ]);
  });

  test('repeated points are kept once, with a warning', () => {
    const plan = read(sweepOf('model.dividend: [0, 1%, null, 0.01, 2%]'));
    expect(plan.points.map(({ index, point }) => [index, point.model.dividend])).toEqual([
      [0, 0],
      [1, 0.01],
      [2, 0.02],
    ]);
    expect(plan.warnings).toMatchObject([{ code: 'repeated-points', message: expect.stringContaining('2 repeated') }]);
  });

  test.each([
    ['volatility: [0.1]', 'Did you mean model.volatility?'],
    ['contract.volatility: [0.1]', 'Did you mean model.volatility?'],
    ['modle.spot: [1]', 'Did you mean model.spot?'],
    ['seed: [1, 2]', 'Only fields of'],
    ['model.spot.0: [1]', 'matches nothing'],
    ['model.spot: 100', 'such as [100]'],
    ['model: { spot: [1, 2] }', 'model.spot'],
    ['model.spot, model.rate: [[1, 0], [2]]', 'this row has 1 value'],
    ['model.spot, Model.Spot: [[1, 1]]', 'swept twice'],
    ['contract.right: { from: 1, to: 2, count: 2 }', 'Only numbers'],
    ['model.spot: { from: 1, to: 2 }', 'a step or a count'],
    ['model.spot: { from: 1, to: 2, step: 0 }', 'never reaches'],
    ['model.spot: { from: 1, to: 2, step: -1 }', 'Write 1'],
    ['model.spot: { from: 1, to: 2, count: 1 }', '2 or more'],
    ['model.rate: { from: 0, to: 1, count: 3, scale: log }', 'cross 0'],
  ])('%s is refused', (axis, cause) => {
    expect(refusal(sweepOf(axis))).toMatchObject([{ line: 5, message: expect.stringContaining(cause) }]);
  });

  test('an element past the end of its list matches nothing', () => {
    const text = barrierSweep('contract.lower[3]: [70, 75]').replace('lower: 90', 'lower: [80, 85, 90]');
    expect(refusal(text)).toMatchObject([{ line: 5, message: expect.stringContaining('no such list element') }]);
  });

  test('an error at some points names the first, once, on the line of its value', () => {
    const errors = refusal(sweepOf('contract.strike: [90, 100]', 'model.spot:', '  - 100', '  - -5'));
    expect(errors).toMatchObject([{ line: 8, field: 'model.spot' }]);
    expect(errors[0].message).toContain('At point 1 (contract.strike = 90, model.spot = -5), and 1 more.');
  });

  test('an error at every point names none, and does not hide one that comes late in a large sweep', () => {
    const text = sweepOf('contract.maturity: [1, 2, -1]', 'contract.strike: { from: 1, to: 2000, step: 1 }');
    const errors = refusal(text.replace('spot: 100', 'spot: -1'));
    expect(errors.map(({ field }) => field)).toEqual(['model.spot', 'contract.maturity']);
    expect(errors[0].message).not.toContain('At point');
  });
});

describe('ranges', () => {
  test.each([
    ['model.volatility', '{ from: 0.1, to: 0.3, step: 0.1 }', [0.1, 0.2, 0.3]],
    ['model.volatility', '{ from: 0.1, to: 0.4, count: 4 }', [0.1, 0.2, 0.3, 0.4]],
    ['model.volatility', '{ from: 30%, to: 10%, step: 10% }', [0.3, 0.2, 0.1]],
    ['model.volatility', '{ from: 0.3, to: 0.05, step: -0.1 }', [0.3, 0.2, 0.1]],
    ['model.rate', '{ from: -0.01, to: 0.01, count: 3 }', [-0.01, 0, 0.01]],
    ['model.rate', '{ from: 1e-4, to: 0.1, count: 4, scale: LOG }', [1e-4, 1e-3, 0.01, 0.1]],
    ['model.spot', '{ from: 1, to: 2, count: 4 }', [1, 4 / 3, 5 / 3, 2]],
    ['estimator.samples', '{ from: 1e3, to: 1e4, count: 3, scale: log }', [1000, 3162, 10000]],
  ])('%s: %s', (path, range, values) => {
    const plan = read(sweepOf(`${path}: ${range}`));
    expect(swept(plan, path)).toEqual(values);
    expect(keys(plan)).toEqual(keys(read(sweepOf(`${path}: [${values.join(', ')}]`))));
  });

  test('by step and by count are the decimals that one would type', () => {
    const whole = (max) => fc.integer({ min: 1, max });
    fc.assert(
      fc.property(whole(9999), whole(99), whole(12), whole(4), (first, step, gaps, places) => {
        const decimals = Array.from({ length: gaps + 1 }, (_, i) => Number(`${first + i * step}e-${places}`));
        for (const spacing of [`step: ${step}e-${places}`, `count: ${gaps + 1}`]) {
          const plan = read(sweepOf(`model.spot: { from: ${decimals[0]}, to: ${decimals.at(-1)}, ${spacing} }`));
          expect(swept(plan, 'model.spot')).toEqual(decimals);
        }
      }),
      { seed: 1 },
    );
  });
});

describe('overrides', () => {
  test('change, add and remove values, in order', () => {
    const plan = read(
      `${BASE}priority: 4`,
      'model.rate=3%',
      'seed=5',
      'seed = 6',
      'priority=null',
      'name=a: b #1',
      'tags=x,y',
    );
    expect(plan).toMatchObject({
      seed: 6,
      priority: 0,
      name: 'a: b #1',
      tags: ['x', 'y'],
      spec: { model: { rate: 0.03 } },
    });
    expect(read(BASE, 'runs=5', 'runs.relativeError=0.1').runs).toMatchObject({ relativeError: 0.1 });
  });

  test('fix a swept path', () => {
    const text = sweepOf('model.spot: [1, 2]', 'model.rate, contract.strike: [[0, 90], [0.1, 100]]');
    expect(
      read(text, 'model.spot=7', 'model.rate=0.02').points.map(({ point }) => [
        point.model.spot,
        point.model.rate,
        point.contract.strike,
      ]),
    ).toEqual([
      [7, 0.02, 90],
      [7, 0.02, 100],
    ]);
    expect(read(sweepOf('estimator.type: [mc, subset]'), 'estimator=subset').points).toMatchObject([
      { point: { estimator: { type: 'subset' } } },
    ]);
  });

  test('reach into every case of a swept section', () => {
    const plan = read(sweepOf('estimator: [mc, { type: subset, samples: 5e4 }]'), 'estimator.samples=2000');
    expect(swept(plan, 'estimator')).toEqual([
      { type: 'mc', samples: 2000 },
      { type: 'subset', samples: 2000 },
    ]);
  });

  test('add, change and remove axes', () => {
    const text = sweepOf('model.spot: { from: 1, to: 3, count: 30 }', 'model.rate: [0, 0.1]');
    const plan = read(text, 'sweep.model.spot.count=2', 'sweep.model.rate=null', 'sweep.contract.strike=[5]');
    expect(plan.points.map(({ parameters }) => parameters)).toEqual([
      { 'model.spot': 1, 'contract.strike': 5 },
      { 'model.spot': 3, 'contract.strike': 5 },
    ]);
    expect(read(text, 'sweep=null').points).toHaveLength(1);
  });

  test.each([
    ['model.volatilty=0.3', 'Did you mean volatility?'],
    ['model.rate=0,2', 'write 0.2'],
    ['model.spot=-1', '0'],
    ['model.spot', 'path=value'],
    ['model.spot=', 'missing'],
    ['model.spot=[1', 'not valid YAML'],
  ])('%s is refused in its own name', (override, cause) => {
    expect(refusal(BASE, override)).toMatchObject([
      { file: `--set ${override}`, message: expect.stringContaining(cause) },
    ]);
  });
});

describe('seeds', () => {
  const seeding = { seed: 1, commonRandomNumbers: false };

  test('are the first 53 bits of a SHA-256 that never changes', () => {
    // printf '1/key/0' | sha256sum
    expect(runSeed(seeding, 'key', 0)).toBe(Number(0x2691b152b829c0n >> 3n));
  });

  test('are reused under the key that 1.0.0 gave them, and only where the rest of the point agrees', () => {
    // printf '1/key/1/false' | openssl sha256 -binary | basenc --base64url
    const released = reuseKey('1', { key: 'key', extras: '' }, seeding);
    expect(released).toBe('m644tHLD17J5f0qore2NICNfSOCPFM-ZD1iMRpxG_gI');
    expect(reuseKey('2', { key: 'key', extras: '' }, seeding)).not.toBe(released);
    expect(reuseKey('1', { key: 'key', extras: 'greeks:["delta"]' }, seeding)).not.toBe(released);
  });

  test('follow the point, whatever sweep it stands in', () => {
    const alone = read(BASE.replace('spot: 100', 'dividend: 0, spot: 90'));
    expect(keys(read(sweepOf('model.rate: [0, 0.05]', 'model.spot: [90, 100]')))[2]).toBe(keys(alone)[0]);
  });

  test('differ by seed, point and run, and by point only without common random numbers', () => {
    const all = (commonRandomNumbers) =>
      [0, 1].flatMap((seed) =>
        ['a', 'b'].flatMap((key) => [0, 1, 10].map((run) => runSeed({ seed, commonRandomNumbers }, key, run))),
      );
    expect(all(false).every(Number.isSafeInteger)).toBe(true);
    expect(new Set(all(false)).size).toBe(12);
    expect(new Set(all(true)).size).toBe(6);
  });
});
