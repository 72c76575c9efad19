import { comparisonSchema } from '@tailrun/documents';
import { compare } from '@tailrun/experiment';
import { expect, test } from 'vitest';
import { normals, summarise, times } from './samples';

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
  // Student's sleep data, for which both p-values are in every textbook.
  const a = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2];
  const b = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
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
