import { Random, column, normalCdf, simd, withArena } from '@tailrun/kernels';
import { describe, expect, it } from 'vitest';

function normals(seed, count) {
  return withArena(() => {
    const values = column(count);
    new Random(seed).normals(count, values);
    return values.slice();
  });
}

function correlation(x, y) {
  return x.reduce((sum, value, i) => sum + value * y[i], 0) / x.length;
}

/** In standard deviations of the binomial count. */
function surprise(count, draws, chance) {
  return Math.abs(count - draws * chance) / Math.sqrt(draws * chance * (1 - chance));
}

describe('the normal sampler', () => {
  it('has the right tails out to 5σ, on both sides', () => {
    const [size, blocks] = [4096, 100_000];
    const far = [];
    withArena(() => {
      const random = new Random(1);
      const values = column(size);
      for (let block = 0; block < blocks; block++) {
        random.normals(size, values);
        for (let i = 0; i < size; i++) if (Math.abs(values[i]) > 3.5) far.push(values[i]);
      }
    });

    // The ziggurat's own tail begins at 4.04σ. At 5σ each side expects 117 draws.
    const tails = [
      [3.5, 2.326291e-4],
      [4, 3.167124e-5],
      [4.25, 1.068853e-5],
      [4.5, 3.397673e-6],
      [5, 2.866516e-7],
    ];
    for (const [sigmas, chance] of tails) {
      for (const side of [-1, 1]) {
        const count = far.filter((value) => side * value > sigmas).length;
        expect(surprise(count, size * blocks, chance), `beyond ${side * sigmas}σ`).toBeLessThan(4.5);
      }
    }
  });

  it('fills a thousand equally likely bins evenly', () => {
    const [draws, bins] = [4_000_000, 1000];
    const counts = new Array(bins).fill(0);
    for (const value of normals(2, draws)) counts[Math.floor(bins * normalCdf(value))]++;
    const chiSquared = counts.reduce((sum, count) => sum + (count - draws / bins) ** 2 / (draws / bins), 0);
    expect(Math.abs(chiSquared - (bins - 1))).toBeLessThan(4.5 * Math.sqrt(2 * bins));
  });

  it('shows no correlation between lanes, successive draws or neighbouring seeds', () => {
    const draws = 500_000;
    const values = normals(0, draws + 2);
    const first = values.subarray(0, draws);
    for (const other of [values.subarray(1), values.subarray(2), normals(1, draws), normals(2 ** 52, draws)]) {
      expect(Math.abs(correlation(first, other))).toBeLessThan(4.5 / Math.sqrt(draws));
    }
  });

  it('gives the same draws for the same seed, whether their count is odd or even', () => {
    expect(normals(7, 2049)).toEqual(normals(7, 2050).subarray(0, 2049));
    expect(normals(7, 1)).not.toEqual(normals(8, 1));
  });
});

describe('uniform draws', () => {
  it('lie strictly between 0 and 1, with the right mean and variance', () => {
    const draws = 1_000_001;
    withArena(() => {
      const values = column(draws);
      new Random(3).uniforms(draws, values);
      expect(simd.smallest(draws, values)).toBeGreaterThan(0);
      expect(simd.largest(draws, values)).toBeLessThan(1);
      expect(Math.abs(simd.sum(draws, values) / draws - 0.5)).toBeLessThan(4.5 / Math.sqrt(12 * draws));
      const variance = simd.squaredDeviations(draws, values, 0.5) / draws;
      expect(Math.abs(variance - 1 / 12)).toBeLessThan(4.5 / Math.sqrt(180 * draws));
    });
  });

  it('give every whole number below a bound as often', () => {
    const counts = [0, 0, 0];
    withArena(() => {
      const random = new Random(4);
      for (let i = 0; i < 90_000; i++) counts[random.below(3)]++;
    });
    expect(counts).toHaveLength(3);
    for (const count of counts) expect(surprise(count, 90_000, 1 / 3)).toBeLessThan(4.5);
  });
});
