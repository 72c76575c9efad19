import * as kernels from '@tailrun/kernels';
import { describe, expect, it } from 'vitest';

const { column, simd, withArena } = kernels;

function apply(kernel, inputs) {
  return withArena(() => {
    const values = column(inputs.length);
    values.set(inputs);
    kernel(inputs.length, values, values);
    return [...values];
  });
}

/** An odd number of points that fall on no table's nodes. */
function range(from, to, count = 2001) {
  return Array.from({ length: count }, (_, i) => from + ((to - from) * (i + 1 / Math.PI)) / count);
}

function worstRelativeError(values, truths) {
  return Math.max(...values.map((value, i) => Math.abs(value / truths[i] - 1)));
}

/** Φ(−x) for x ≥ 0, as φ(x)·∫exp(−xt − t²/2)dt by Simpson's rule, which shares nothing with the kernel's method. */
function upperTail(x) {
  const panels = 20_000;
  const width = Math.min(9, 40 / x) / panels;
  let sum = 1;
  for (let i = 1; i < panels; i++) sum += (i % 2 ? 4 : 2) * Math.exp(-i * width * (x + (i * width) / 2));
  return ((sum * width) / 3) * (Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI));
}

describe('exp', () => {
  it('is within a few units in the last place over its whole range', () => {
    const inputs = [...range(-708, 709), ...range(-1, 1), ...range(-1e-9, 1e-9)];
    expect(worstRelativeError(apply(simd.exponentials, inputs), inputs.map(Math.exp))).toBeLessThan(1.5e-15);
  });

  it('is exact at 0, vanishes below its range, stays finite above, and keeps NaN', () => {
    const [one, tiny, none, huge, infinite, unknown] = apply(simd.exponentials, [
      0,
      -800,
      -Infinity,
      800,
      Infinity,
      NaN,
    ]);
    expect([one, tiny, none, unknown]).toEqual([1, 0, 0, NaN]);
    expect(worstRelativeError([huge, infinite], [Math.exp(709), Math.exp(709)])).toBeLessThan(1e-15);
  });
});

describe('log', () => {
  it('is within a few units in the last place, next to 1 too', () => {
    const inputs = [...range(-690, 709), ...range(-1, 1), ...range(-1e-9, 1e-9)].map(Math.exp);
    expect(worstRelativeError(apply(simd.logarithms, inputs), inputs.map(Math.log))).toBeLessThan(1.5e-15);
  });

  it('is exact at 1 and finite at and below 0', () => {
    expect(apply(simd.logarithms, [1, 0, -1])).toEqual([0, expect.closeTo(-691, 0), expect.closeTo(-691, 0)]);
  });
});

describe('the normal distribution', () => {
  const depths = [...range(0, 6, 101), ...range(6, 37, 50)];
  const tails = depths.map(upperTail);

  it('keeps its relative accuracy to 37 deviations below the mean', () => {
    const lower = depths.map((x) => -x);
    expect(worstRelativeError(apply(simd.normalCdfs, lower), tails)).toBeLessThan(1e-12);
    const complements = tails.map((tail) => 1 - tail);
    expect(worstRelativeError(apply(simd.normalCdfs, depths), complements)).toBeLessThan(1e-13);
  });

  it('ends at 0 and 1', () => {
    expect(apply(simd.normalCdfs, [-Infinity, -50, 0, 50, Infinity])).toEqual([0, 0, expect.closeTo(0.5, 15), 1, 1]);
  });

  it('has a quantile that inverts it in all three ranges', () => {
    const errors = apply(simd.normalQuantiles, tails).map((x, i) => Math.abs(x + depths[i]));
    expect(Math.max(...errors)).toBeLessThan(1e-12);
    expect(kernels.inverseNormalCdf(0.975)).toBeCloseTo(1.959963984540054, 14);
  });

  it('has a tabulated quantile that is as good as the exact one, on both sides and out to the ends', () => {
    const lower = [...range(1e-4, 0.5, 4001), ...range(1, 16, 500).map((digits) => 10 ** -digits)];
    const uniforms = [...lower, ...lower.map((p) => 1 - p)];
    const tabulate = (count, out, x) => (simd.copy(count, out, x), simd.uniformsToNormals(count, out, 2));
    const exact = apply(simd.normalQuantiles, uniforms);
    const errors = apply(tabulate, uniforms).map((x, i) => Math.abs(x / 2 - exact[i]));
    expect(Math.max(...errors)).toBeLessThan(1e-9);
    expect(apply(tabulate, [0, 1])).toEqual([expect.closeTo(-16.6, 1), expect.closeTo(16.6, 1)]);
  });

  it('has a finite quantile at 0 and 1', () => {
    expect(apply(simd.normalQuantiles, [0, 0.5, 1])).toEqual([expect.closeTo(-37, 0), 0, expect.closeTo(37, 0)]);
  });
});

describe('the portable scalar functions', () => {
  it.each(['exp', 'expm1', 'log', 'log1p', 'sin', 'cos', 'pow', 'atan2'])('%s agrees with Math', (name) => {
    const inputs = [...range(0, 20, 101), 1e-10];
    const [values, truths] = [kernels, Math].map((library) => inputs.map((x) => library[name](x, 2.5)));
    expect(worstRelativeError(values, truths)).toBeLessThan(1e-15);
  });
});
