import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { measuredScaleType, scaleFor, sweptScaleType, tickFormatter } from '../src/figures/scales';
import { histogram, runningMeans } from '../src/figures/run-statistics';
import { chooseLayout, findAxes, slice, splitIntoSeries } from '../src';

describe('scales', () => {
  test('are logarithmic where the values call for it', () => {
    expect(measuredScaleType([0.2, 1e-13, 0])).toBe('log');
    expect(measuredScaleType([10.4, 3.2])).toBe('linear');
    expect(measuredScaleType([5, -1e-3])).toBe('linear');
    expect(measuredScaleType([0, 0])).toBe('linear');
    expect(sweptScaleType([1e3, 1e4, 1e5])).toBe('log');
    expect(sweptScaleType([1, 25, 50, 75, 100])).toBe('linear');
  });

  test('write the ticks of an axis in one notation', () => {
    const labels = (type: 'linear' | 'log', ticks: number[]) => ticks.map(tickFormatter(type, ticks));
    expect(labels('log', [1e-13, 1e-7, 0.1])).toEqual(['1e-13', '1e-7', '1e-1']);
    expect(labels('log', [0.05, 1, 2000])).toEqual(['0.05', '1', '2,000']);
    expect(labels('linear', [0, 0.05, 0.1])).toEqual(['0', '0.05', '0.10']);
    expect(labels('linear', [1.5e-13, 2e-13])).toEqual(['1.5e-13', '2.0e-13']);
  });

  test('hold their values, with a few distinct ticks, at any size', () => {
    const value = fc
      .tuple(fc.integer({ min: 1, max: 9999 }), fc.integer({ min: -60, max: 12 }))
      .map(([digits, exponent]) => Number(`${digits}e${exponent}`));
    fc.assert(
      fc.property(fc.constantFrom('linear', 'log'), fc.array(value, { minLength: 1, maxLength: 3 }), (type, values) => {
        const {
          domain: [low, high],
          ticks,
          tickFormat,
        } = scaleFor(type, values, '');
        expect([...values, ...ticks].every((one) => low <= one && one <= high)).toBe(true);
        expect(new Set(ticks.map(tickFormat)).size).toBe(ticks.length);
        expect(ticks.length).toBeGreaterThanOrEqual(2);
        expect(ticks.length).toBeLessThanOrEqual(7);
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

/** The axes and points of a sweep whose axes are given as lists. */
function swept(sweep: Record<string, unknown[]>) {
  const combinations = Object.entries(sweep).reduce(
    (sofar, [key, values]) =>
      sofar.flatMap((parameters) =>
        values.map((value) => {
          const paths = key.split(', ');
          const row = paths.length > 1 ? (value as unknown[]) : [value];
          return { ...parameters, ...Object.fromEntries(paths.map((path, column) => [path, row[column]])) };
        }),
      ),
    [{}],
  );
  const points = combinations.map((parameters, index) => ({ index, parameters, estimator: { type: 'mc' } })) as never[];
  return { points, axes: findAxes({ sweep }, points) };
}

describe('the layout of a sweep', () => {
  const { axes, points } = swept({
    estimator: [
      { type: 'mc', samples: 10 },
      { type: 'ams', samples: 5 },
    ],
    'contract.lower, contract.upper': [
      [80, 120],
      [90, 110],
    ],
    'model.volatility': [0.2, 0.3, 0.4],
    'model.rate': [0.1],
  });

  test('puts the numeric axis along x, makes each estimator a series, and holds the rest', () => {
    const { x, series, held } = chooseLayout(axes, { 'contract.lower, contract.upper': '1' });
    expect(x.line).toEqual({ title: 'volatility', coordinates: [0.2, 0.3, 0.4] });
    expect(held.map(({ axis, position }) => axis.labels[position])).toEqual(['90, 110']);
    const drawn = splitIntoSeries(slice(points, held), series);
    expect(drawn.map(({ label, points }) => [label, points.map(({ index }) => index)])).toEqual([
      ['mc', [3, 4, 5]],
      ['ams', [9, 10, 11]],
    ]);
  });

  test('falls back on its defaults where a link names what the sweep lacks', () => {
    const stale = { x: 'model.xi', series: 'nothing', 'contract.lower, contract.upper': '7' };
    expect(chooseLayout(axes, stale)).toEqual(chooseLayout(axes, {}));
  });

  test('plots lists of different lengths by their length', () => {
    const [axis] = swept({
      'model.spots': [
        [18, 12],
        [18, 12, 22, 24],
      ],
    }).axes;
    expect(axis.line).toEqual({ title: 'number of spots', coordinates: [2, 4] });
  });

  test('finds the number line in whole sections that differ in one field', () => {
    const [axis] = swept({ contract: [2, 3].map((strike) => ({ type: 'digital', maturity: 1, strike })) }).axes;
    expect(axis.line).toEqual({ title: 'strike', coordinates: [2, 3] });
  });
});

test('the running mean ends at the mean and its standard error', () => {
  const { count, mean, stdError } = runningMeans([2e-13, 4e-13, 9e-13]).at(-1)!;
  expect(count).toBe(3);
  expect(mean * 1e13).toBeCloseTo(5, 12);
  expect(stdError * 1e13).toBeCloseTo(Math.sqrt(13 / 3), 12);
});

test('the histogram counts every run, the greatest too', () => {
  expect(histogram([0, 0, 0.5, 3.5, 6]).map(({ count }) => count)).toEqual([3, 0, 0, 1, 0, 1]);
});
