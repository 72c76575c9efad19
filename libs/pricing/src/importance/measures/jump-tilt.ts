// Makes jumps more or less common, and larger or smaller, independently of each other and of the diffusion. An exponential
// tilt of the log return ties all three together, and so cannot bring one large jump into a quiet path.
// The first parameter a multiplies the rate λ by 1 + a, and the second, b, shifts the normal that decides the size.
import { exp, expm1, indices, inverseNormalCdf, log, log1p, normalCdf, simd } from '@tailrun/kernels';
import type { JumpDriver } from '../../capabilities/tilting';
import { BLOCK_SIZE } from '../../problem/block';
import type { Grid } from '../../problem/grid';
import type { Vector } from '../../vectors';
import type { NormalTilt } from './normal-tilt';

/** A fit that has seen few jumps leans on the model's own rate as if it had seen this many, and on its sizes less. */
const PRIOR_JUMPS = { rate: 2, size: 0.5 };
/** One path, such as a design point, counts as this many. */
const MOST_PATHS = 1000;
/** A jump that is looked for is so many deviations larger than usual, so that its sizes span chances from 0.1 to 1e-10. */
const LARGE_JUMP = 2.5;
/** From so far below the threshold a hit's normal hardly passes it, and further down nothing changes. */
const LEAST_SHIFT = -3;
const BISECTIONS = 20;

export interface JumpTilt extends NormalTilt {
  /** The model's own rate. */
  perYear: number;
  /** Parameters that bring one large jump more in so many years: one set for each direction that it can take. */
  oneLargeJump(years: number): Vector[];
}

export function jumpTilt({ driver, sizeDriver, perYear }: JumpDriver, grid: Grid): JumpTilt {
  return sizeDriver === undefined ? tiltOfTotal(driver, perYear, grid) : tiltOfCount(driver, sizeDriver, perYear);
}

/** For a Poisson number N and a size's normal z, which is shifted by b·√N. Its statistics are the time, Σ N and Σ √N·z. */
function tiltOfCount(driver: number, sizeDriver: number, perYear: number): JumpTilt {
  return {
    parameters: 2,
    statistics: 3,
    settings: (parameters) => parameters,
    on:
      ([excessRate, shift], [time, jumps, sizes]) =>
      ({ count, normals, scratch }, { dt }) => {
        simd.tiltCounts(count, normals[driver], scratch[0], jumps, excessRate, perYear * dt);
        simd.tiltNormals(count, normals[sizeDriver], sizes, shift, scratch[0]);
        simd.affine(count, time, time, 1, dt);
      },
    slopes: ([excessRate, shift]) => [-excessRate * perYear, log1p(excessRate) - (shift * shift) / 2, shift],
    fit([time, jumps, sizes], paths) {
      if (!(time > 0)) return [0, 0];
      return [cautious(jumps, perYear * time, paths) / (perYear * time) - 1, sizes / (jumps + sizePrior(paths))];
    },
    hastened,
    oneLargeJump: (years) => [-LARGE_JUMP, LARGE_JUMP].map((shift) => [1 / (perYear * years), shift]),
    perYear,
  };
}

/**
 * For one normal that draws a step's total. The step is a hit if it passes the threshold Φ⁻¹(exp(−λ·dt)), and a hit's
 * normal is drawn from N(b, 1) beyond that. Its statistics are the steps, the hits, and the sum of their normals.
 */
function tiltOfTotal(driver: number, perYear: number, grid: Grid): JumpTilt {
  // Every step takes the threshold of the longest, since a common one is what makes the family exponential.
  const expected = perYear * grid.steps.reduce((longest, { dt }) => Math.max(longest, dt), 0);
  const chanceAt = (excessRate: number): number => -expm1(-(1 + excessRate) * expected);
  const chance = chanceAt(0);
  const threshold = -inverseNormalCdf(chance);
  const places = indices(BLOCK_SIZE + 2);

  return {
    parameters: 2,
    statistics: 3,
    settings([excessRate, shift]) {
      const tilted = chanceAt(excessRate);
      return [-inverseNormalCdf(tilted), shift, normalCdf(shift - threshold) / tilted];
    },
    on:
      ([hitAbove, shift, tailRatio], [steps, hits, sum]) =>
      ({ count, normals, scratch }) => {
        simd.tiltJumps(count, normals[driver], scratch[0], sum, hitAbove, shift, tailRatio, threshold - 1, places);
        simd.addScaled(count, hits, scratch[0], 1);
        simd.affine(count, steps, steps, 1, 1);
      },
    slopes([excessRate, shift]) {
      const perStep = -excessRate * expected;
      const perHit = log(chanceAt(excessRate) / normalCdf(shift - threshold)) - (shift * shift) / 2;
      return [perStep, perHit - perStep, shift];
    },
    fit([steps, hits, sum], paths) {
      if (!(steps > 0)) return [0, 0];
      const odds = cautious(hits, chance * steps, paths) / cautious(steps - hits, (1 - chance) * steps, paths);
      const mean = (sum + sizePrior(paths) * meanBeyond(threshold, 0)) / (hits + sizePrior(paths));
      return [log1p(odds) / expected - 1, shiftFor(threshold, mean)];
    },
    hastened,
    oneLargeJump: (years) => [[1 / (perYear * years), threshold + LARGE_JUMP]],
    perYear,
  };
}

/** A mean count. Drawing too many of anything costs little, and too few leaves heavy weights, so the prior only ever adds. */
function cautious(seen: number, usual: number, paths: number): number {
  const prior = PRIOR_JUMPS.rate / Math.min(paths, MOST_PATHS);
  return Math.max(seen, (usual * (seen + prior)) / (usual + prior));
}

function sizePrior(paths: number): number {
  return PRIOR_JUMPS.size / Math.min(paths, MOST_PATHS);
}

function hastened([excessRate, shift]: Vector, factor: number): Vector {
  return [excessRate > 0 ? factor * excessRate : excessRate, shift];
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
