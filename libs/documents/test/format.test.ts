import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  formatBytes,
  formatCount,
  formatDuration,
  formatEstimate,
  formatNumber,
  formatParameter,
  formatPercent,
  formatReference,
} from '../src';

it.each([
  [0.029183, 9.97e-5, '0.02918 ± 0.00010'],
  [4.1023e-14, 5.6e-16, '(4.102 ± 0.056)e-14'],
  [1234.56, 31.2, '1235 ± 31'],
  [2e-7, 3.1e-6, '(0.2 ± 3.1)e-6'],
  [-0.5, 0.012, '-0.500 ± 0.012'],
  [10.45058357, 1e-16, '10.45058357 ± 1.0e-16'],
  [1, 0, '1 ± 0'],
  [0, null, '0'],
  [null, null, '–'],
])('writes %s with error %s as %s', (mean, error, text) => {
  expect(formatEstimate(mean, error)).toBe(text);
});

it.each([
  [470601.37, 18, '470601'],
  [470601.37, 1800, '470601'],
  [470601.37, 0.18, '470601.37'],
  [10.450583572, 0.0000031, '10.4505836'],
  [-4.10234567e-14, 5.6e-20, '-4.1023457e-14'],
  [0.029183456, 0.004, '0.029183'],
  [10.450583572, 0, '10.4506'],
  [10.450583572, null, '10.451'],
])('writes the reference %s beside an error of %s as %s', (value, error, text) => {
  expect(formatReference(value, error)).toBe(text);
});

it('never rounds a mean by more than a twentieth of its error', () => {
  const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const property = fc.property(between(-16, 8), between(-8, 1), (magnitude, relative) => {
    const [mean, error] = [10 ** magnitude, 10 ** (magnitude + relative)];
    const [, shown, , exponent = 0] = /^\(?(\S+) ± ([\d.]+)(?:\)e(.+))?$/.exec(formatEstimate(mean, error))!;
    expect(Math.abs(Number(`${shown}e${exponent}`) - mean)).toBeLessThanOrEqual(error * 0.051);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it('writes numbers, shares, counts and parameters', () => {
  expect([0.02918, 1234, 4.1e-13, 9.9996e-4, 3.5e7, NaN].map((value) => formatNumber(value))).toEqual([
    '0.0292',
    '1230',
    '4.10e-13',
    '0.00100',
    '3.50e7',
    '–',
  ]);
  expect([formatPercent(0.0034), formatPercent(1), formatCount(1_250_000)]).toEqual(['0.34%', '100%', '1,250,000']);
  expect(formatParameter({ samples: 5e4, type: 'subset', drift: [0.1 + 0.2, 1] })).toBe(
    'subset samples=50000 drift=[0.3, 1]',
  );
});

it.each([
  [4.2e-5, '42 µs'],
  [0.0091, '9.1 ms'],
  [0.9996, '1.0 s'],
  [59.7, '1 min'],
  [200, '3 min 20 s'],
  [7500, '2 h 5 min'],
  [273_600, '3 d 4 h'],
])('writes %s seconds as %s', (seconds, text) => {
  expect(formatDuration(seconds)).toBe(text);
});

it('writes sizes to two digits, in the unit that they round to', () => {
  const sizes = [0, 640, 12_345, 999_600, 3.44e6, 2.5e11, 7e15];
  expect(sizes.map(formatBytes)).toEqual(['0 B', '640 B', '12 kB', '1 MB', '3.4 MB', '250 GB', '7000 TB']);
});
