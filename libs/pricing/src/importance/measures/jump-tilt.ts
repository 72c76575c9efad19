// Makes jumps more or less common, and larger or smaller, independently of each other and of the diffusion. An exponential
// tilt of the log return ties all three together, and so cannot bring one large jump into a quiet path.
//
// A step is a hit if its jump normal passes the threshold Φ⁻¹(exp(−λ·dt)). The tilt multiplies λ by 1 + a, draws a hit's
// normal from N(b, 1) beyond that threshold, and shifts the normal of the jump's size, if there is one, by c.
import { exp, expm1, indices, inverseNormalCdf, log, log1p, normalCdf, simd } from '@tailrun/kernels';
import type { JumpDriver } from '../../capabilities/tilting';
import { BLOCK_SIZE } from '../../problem/block';
import type { Grid } from '../../problem/grid';
import type { Vector } from '../../vectors';
import type { NormalTilt } from './normal-tilt';

/** A fit that has seen few jumps leans on the model's own, as if this many had been seen. */
const PRIOR_JUMPS = 2;
/** One path, such as a design point, counts as this many. */
const MOST_PATHS = 1000;
/** A jump that is looked for lies this far beyond the threshold, so that its sizes span chances from 0.1 to 1e-10. */
const LARGE_JUMP = 2.5;
/** From so far below the threshold a hit's normal hardly passes it, and further down nothing changes. */
const LEAST_SHIFT = -3;
const BISECTIONS = 20;

/** Its parameters are a, b and c. Its statistics are the steps, the hits, and the sums of their two normals. */
export interface JumpTilt extends NormalTilt {
  /** Parameters that bring one large jump more in so many years: one set for each sign of its size's normal. */
  oneLargeJump(years: number): Vector[];
}

export function jumpTilt({ driver, sizeDriver, perYear }: JumpDriver, grid: Grid): JumpTilt {
  // Every step takes the threshold of the longest, since a common one is what makes the family exponential.
  const expected = perYear * grid.steps.reduce((longest, { dt }) => Math.max(longest, dt), 0);
  const chanceAt = (excessRate: number): number => -expm1(-(1 + excessRate) * expected);
  const chance = chanceAt(0);
  const threshold = -inverseNormalCdf(chance);
  const places = indices(BLOCK_SIZE + 2);
  const ifSized = (value: number): number[] => (sizeDriver === undefined ? [] : [value]);

  return {
    parameters: 2 + ifSized(0).length,
    statistics: 3 + ifSized(0).length,

    settings([excessRate, shift, sizeShift]) {
      const tilted = chanceAt(excessRate);
      return [-inverseNormalCdf(tilted), shift, normalCdf(shift - threshold) / tilted, ...ifSized(sizeShift)];
    },

    on:
      ([hitAbove, shift, tailRatio, sizeShift], [steps, hits, sum, sizeSum]) =>
      ({ count, normals, scratch }) => {
        const hit = scratch[0];
        simd.tiltJumps(count, normals[driver], hit, sum, hitAbove, shift, tailRatio, threshold - 1, places);
        simd.affine(count, steps, steps, 1, 1);
        simd.addScaled(count, hits, hit, 1);
        if (sizeDriver !== undefined) simd.tiltNormals(count, normals[sizeDriver], sizeSum, sizeShift, hit);
      },

    slopes([excessRate, shift, sizeShift = 0]) {
      const perStep = -excessRate * expected;
      const perHit =
        log(chanceAt(excessRate) / normalCdf(shift - threshold)) - (shift * shift + sizeShift * sizeShift) / 2;
      return [perStep, perHit - perStep, shift, ...ifSized(sizeShift)];
    },

    fit([steps, hits, sum, sizeSum], paths) {
      if (!(steps > 0)) return [0, 0, ...ifSized(0)];
      const prior = PRIOR_JUMPS / Math.min(paths, MOST_PATHS);
      // Drawing too many of anything costs little, and too few leaves heavy weights, so here the prior only ever adds.
      const cautious = (seen: number, usual: number): number =>
        Math.max(seen, (usual * (seen + prior)) / (usual + prior));
      const odds = cautious(hits, chance * steps) / cautious(steps - hits, (1 - chance) * steps);
      const mean = (sum + (prior / 4) * meanBeyond(threshold, 0)) / (hits + prior / 4);
      return [log1p(odds) / expected - 1, shiftFor(threshold, mean), ...ifSized(sizeSum / (hits + prior / 4))];
    },

    hastened: ([excessRate, ...rest], factor) => [excessRate > 0 ? factor * excessRate : excessRate, ...rest],

    oneLargeJump(years) {
      const excessRate = 1 / (perYear * years);
      if (sizeDriver === undefined) return [[excessRate, threshold + LARGE_JUMP]];
      return [-LARGE_JUMP, LARGE_JUMP].map((sizeShift) => [excessRate, 0, sizeShift]);
    },
  };
}

/** The mean of N(shift, 1) beyond a threshold. */
function meanBeyond(threshold: number, shift: number): number {
  const gap = shift - threshold;
  return shift + exp((-gap * gap) / 2) / Math.sqrt(2 * Math.PI) / normalCdf(gap);
}

/** The inverse of `meanBeyond`, which rises with the shift and lies above it. */
function shiftFor(threshold: number, mean: number): number {
  let [low, high] = [LEAST_SHIFT, Math.max(mean, LEAST_SHIFT)];
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    if (meanBeyond(threshold, middle) < mean) low = middle;
    else high = middle;
  }
  return low;
}
