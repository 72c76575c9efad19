import { comparisonSchema } from '@tailrun/documents';
import { compare } from '@tailrun/experiment';
import { expect, test } from 'vitest';
import { normals, run, summarise, times } from './samples';

const experiment = { id: 'id', name: 'study', tags: [], createdAt: '2026-01-01T00:00:00.000Z' };

function compared(estimates, { firstSeed = 0, seconds = 1, ...fields } = {}) {
  return {
    point: { ...summarise(estimates), experiment, ...fields },
    sample: { estimates, seeds: estimates.map((_, i) => firstSeed + i), cpuSeconds: estimates.map(() => seconds) },
  };
}

const second = (a, b) => compare([a, b]).groups[0].entries[1];
const holds = ({ interval }, value) => interval[0] <= value && value <= interval[1];
const share = (entries, condition) => entries.filter(condition).length / entries.length;

test('groups by model and contract, whatever the order of their keys', () => {
  const { model, contract } = compared([1]).point;
  const comparison = compare([
    compared([1, 2]),
    compared([1, 2], { contract: { ...contract, strike: 1 } }),
    compared([1, 3], { model: Object.fromEntries(Object.entries(model).reverse()) }),
    { ...compared([1, 2]), plugin: 'another module' },
  ]);
  expect(comparisonSchema.parse(comparison).groups.map(({ entries }) => entries.length)).toEqual([2, 1, 1]);
});

test('says when the times of a group come from different kinds of processor', () => {
  const on = (...processors) => compared([1, 2], { cpuSeconds: { ...summarise([1]).cpuSeconds, processors } });
  expect(compare([on('Xeon'), on('Xeon'), compared([1, 2])]).groups[0]).not.toHaveProperty('warnings');
  expect(compare([on('Xeon'), on('EPYC')]).groups[0].warnings).toEqual([
    { code: 'mixed-processors', message: expect.stringContaining('2 kinds of processor: EPYC, Xeon') },
  ]);
});

test("is Welch's test on independent runs, and the paired test on shared seeds", () => {
  // Student's sleep data, for which both p-values are in every textbook. Shifted, since an estimate of 0 is a miss.
  const a = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2].map((x) => x + 10);
  const b = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4].map((x) => x + 10);
  expect(second(compared(a), compared(b, { firstSeed: 100 })).difference).toMatchObject({
    value: expect.closeTo(1.58, 12),
    pValue: expect.closeTo(0.07939, 5),
    paired: false,
    significant: false,
  });
  expect(second(compared(a), compared(b)).difference).toMatchObject({
    pValue: expect.closeTo(0.002833, 6),
    paired: true,
    significant: true,
  });
});

test.each([
  ['independent', 0, 1000],
  ['paired', 0.9, 0],
  ['half paired', 0.9, 25],
])('intervals and p-values are calibrated for %s runs', (_, correlation, firstSeed) => {
  const normal = normals(6);
  const entries = times(1000, () => {
    const noise = times(1050, normal);
    const a = times(50, (i) => 10 + 2 * noise[i]);
    const b = times(50, (i) => 10 + correlation * noise[firstSeed + i] + Math.sqrt(1 - correlation ** 2) * normal());
    return second(compared(a), compared(b, { firstSeed, seconds: 2 }));
  });
  for (const covered of [
    ({ cv }) => holds(cv, 0.1),
    ({ varianceRatio }) => holds(varianceRatio, 4),
    ({ speedUp }) => holds(speedUp, 2),
    ({ difference }) => !difference.significant,
  ]) {
    expect(Math.abs(share(entries, covered) - 0.95)).toBeLessThan(0.025);
  }
  // The cv of 50 normal runs is 10% uncertain, so its interval spans about 1.5 times.
  expect(share(entries, ({ cv }) => cv.interval[1] / cv.interval[0] < 1.8)).toBeGreaterThan(0.95);
});

test('reused runs are no evidence: a copy differs in nothing, and an extension only by its new runs', () => {
  const estimates = times(100, normals(7)).map((z) => 10 + z);
  expect(second(compared(estimates), compared(estimates))).toMatchObject({
    varianceRatio: { value: 1, interval: [1, 1] },
    difference: { value: 0, stdError: 0, pValue: 1, paired: true, significant: false },
  });
  const { difference } = second(compared(estimates.slice(0, 90)), compared(estimates));
  expect(difference.stdError / Math.sqrt(1 / 90 - 1 / 100)).toBeCloseTo(1, 0.5);
});

test('the differences of one comparison share one chance of a false alarm', () => {
  const normal = normals(8);
  const sound = (i) =>
    compared(
      times(20, () => 10 + normal()),
      { firstSeed: i * 20 },
    );
  const comparisons = times(400, () => compare(times(10, sound)).groups[0].entries.slice(1));
  const shareWithAny = (alarm) => share(comparisons, (entries) => entries.some(({ difference }) => alarm(difference)));
  expect(shareWithAny(({ pValue }) => pValue < 0.05)).toBeGreaterThan(0.2);
  expect(shareWithAny(({ significant }) => significant)).toBeLessThan(0.075);
});

test('a point without hits is not the baseline, and has no ratios', () => {
  const [{ entries }] = compare([
    compared([0, 0, 0, 0, 0]),
    compared([1, 2, 3, 4, 6]),
    compared([0, 0, 0, 0, 5]),
    compared([]),
  ]).groups;
  expect(entries.map(({ point }) => point.mean)).toEqual([3.2, 0, 1, null]);
  expect(entries[1]).toMatchObject({ cv: null, varianceRatio: null, speedUp: null, difference: null });
  expect(entries[2]).toMatchObject({ cv: null, varianceRatio: null });
});

/** Fifty runs of an estimator at a strike, of which `mc` has a single hit at 190, far too small. */
function priced(estimator, strike, firstSeed) {
  const normal = normals(firstSeed);
  const isStarved = estimator.type === 'mc' && strike === 190;
  const estimates = times(50, (run) => (isStarved ? (run === 7 ? 0.5 : 0) : 1 + 0.01 * normal()));
  const { contract } = compared([1]).point;
  return compared(estimates, { firstSeed, estimator, contract: { ...contract, strike } });
}

const study = (estimators) =>
  [100, 190].flatMap((strike) => estimators.map((estimator, i) => priced(estimator, strike, 100 * (strike + i))));
const verdicts = ({ entries }) =>
  entries.map(({ point, difference }) => [point.estimator.type, difference?.significant]);

test('a point with one hit convicts nobody, and a change of baseline is explained', () => {
  const points = study([{ type: 'mc' }, { type: 'auto' }, { type: 'ams' }]);
  const [near, far] = compare(points).groups;
  expect([near.baseline, near.baselineNote]).toEqual(['mc', undefined]);
  expect([far.baseline, far.baselineNote]).toEqual(['auto', 'mc has few-hits']);
  expect(verdicts(far)).toEqual([
    ['auto', undefined],
    ['mc', undefined],
    ['ams', false],
  ]);
  expect(far.entries[1].doubts).toEqual(['few-hits']);

  const pinned = compare(points, 'mc').groups[1];
  expect([pinned.baseline, pinned.baselineNote]).toEqual(['mc', undefined]);
  expect(verdicts(pinned)).toEqual([
    ['mc', undefined],
    ['auto', undefined],
    ['ams', undefined],
  ]);
});

test("single runs' few hits leave the point's verdict standing, but a missed region does not", () => {
  const normal = normals(9);
  const warned = (code) => {
    const estimates = times(30, () => 12 + normal());
    const { warnings } = summarise(estimates.map((value) => run(value, { warnings: [{ code, message: 'So.' }] })));
    return second(compared(times(30, () => 10 + normal())), compared(estimates, { firstSeed: 100, warnings }));
  };
  expect(warned('few-hits').difference.significant).toBe(true);
  expect(warned('missed-region')).toMatchObject({ difference: null, doubts: ['missed-region'] });
});

test('a price that is off its reference is convicted, and is not the baseline', () => {
  const [wrong, ...right] = study([{ type: 'own' }, { type: 'auto' }, { type: 'ams' }]).slice(0, 3);
  const warnings = [{ code: 'off-reference', message: 'So.' }];
  const biased = compared(
    wrong.sample.estimates.map((x) => 1.1 * x),
    { estimator: { type: 'own' }, contract: wrong.point.contract, warnings },
  );
  const [group] = compare([biased, ...right]).groups;
  expect(group.baselineNote).toBe('own has off-reference');
  expect(verdicts(group)).toEqual([
    ['auto', undefined],
    ['own', true],
    ['ams', false],
  ]);
});

test('the baseline is asked for by label, type or description, and a group without it says so', () => {
  const points = study([
    { type: 'ams', label: 'Split' },
    { type: 'qmc', label: 'Sobol' },
    { type: 'qmc', samples: 1 },
    { type: 'qmc', samples: 2 },
  ]);
  const baselines = (asked, some = points) => compare(some, asked).groups.map(({ baseline }) => baseline);
  expect(baselines('Sobol')).toEqual(['Sobol', 'Sobol']);
  expect(baselines('ams')).toEqual(['Split', 'Split']);
  expect(baselines('qmc')).toEqual(['qmc samples=1', 'qmc samples=1']);
  expect(baselines('qmc samples=2')).toEqual(['qmc samples=2', 'qmc samples=2']);
  expect(compare(points.toSpliced(5, 1), 'Sobol').groups[1]).toMatchObject({
    baseline: 'Split',
    baselineNote: 'there is no Sobol here',
  });
  expect(() => compare(points, 'mc')).toThrow('Choose from: Split, Sobol, qmc.');
});
