// The cross-entropy update: the schedule under which weighted pilot paths are most likely.
import { simd, type Column } from '@tailrun/kernels';
import type { Schedule, TiltedPaths } from './tilted-paths';

/** A cell that few paths visit leans on its phase's average, as if this many paths had shown that. */
const PRIOR_PATHS = 2;
const MAX_TEMPERINGS = 12;

export interface Fit {
  schedule: Schedule;
  /** Each cell's mean exposure. */
  exposures: number[];
  /** How many equally weighted paths the fit is worth. */
  effectivePaths: number;
  /** Whether the weights were flattened, which leaves the schedule short of its goal. */
  tempered: boolean;
}

/** Each path counts `size` × exp(`logWeight`); at least one size is positive. Both columns are overwritten. */
export function fitSchedule(paths: TiltedPaths, size: Column, logWeight: Column): Fit {
  const { tilting, cells, layout, block } = paths;
  const { weight, effectivePaths, tempered } = temperedWeights(paths, size, logWeight);
  const exposures = cells.map(({ exposure }) => simd.dot(block.count, weight, exposure));
  const gains = cells.map(({ gain }) => gain.map((values) => simd.dot(block.count, weight, values)));

  const prior =
    layout.stretches * layout.phases > 1
      ? (PRIOR_PATHS / effectivePaths) * (paths.problem.grid.maturity / layout.stretches)
      : 0;
  const sumInPhase = (phase: number, term: (cell: number) => number): number =>
    cells.reduce((sum, cell, c) => (cell.phase === phase ? sum + term(c) : sum), 0);

  const schedule = cells.map(({ phase }, c) => {
    const phaseExposure = sumInPhase(phase, (other) => exposures[other]) + prior;
    return tilting.fit(
      gains[c].map((gain, d) => {
        const phaseMean = ratio(
          sumInPhase(phase, (other) => gains[other][d]),
          phaseExposure,
        );
        return ratio(gain + prior * phaseMean, exposures[c] + prior);
      }),
    );
  });
  return { schedule, exposures, effectivePaths, tempered };
}

function ratio(gain: number, exposure: number): number {
  return exposure > 0 ? gain / exposure : 0;
}

/** Weights that sum to 1. Where a few would decide the fit, they are flattened by square roots until enough count. */
function temperedWeights(
  paths: TiltedPaths,
  size: Column,
  logWeight: Column,
): { weight: Column; effectivePaths: number; tempered: boolean } {
  const { count, scratch } = paths.block;
  const [weight] = scratch;
  const needed = Math.min(simd.countNonZero(count, size) / 3, 10 + 2 * parameterCount(paths));

  simd.logarithms(count, weight, size);
  simd.addScaled(count, logWeight, weight, 1);
  simd.fill(count, weight, -1e300);
  simd.where(count, logWeight, size, logWeight, weight);
  simd.affine(count, logWeight, logWeight, 1, -simd.largest(count, logWeight));
  simd.exponentials(count, weight, logWeight);

  for (let temperings = 0; ; temperings++) {
    simd.affine(count, weight, weight, 1 / simd.sum(count, weight), 0);
    const effectivePaths = 1 / simd.dot(count, weight, weight);
    if (effectivePaths >= needed || temperings === MAX_TEMPERINGS)
      return { weight, effectivePaths, tempered: temperings > 0 };
    simd.squareRoots(count, weight, weight);
  }
}

export function parameterCount({ cells, tilting }: TiltedPaths): number {
  return cells.length * tilting.dimensions;
}

/** How far apart two schedules put the paths, in squared standard deviations. */
export function separation({ tilting }: TiltedPaths, fit: Fit, other: Schedule): number {
  return fit.schedule.reduce((sum, tilt, c) => {
    const midway = tilt.map((value, d) => (value + other[c][d]) / 2);
    return (
      sum + 4 * fit.exposures[c] * (tilting.cumulant(tilt) + tilting.cumulant(other[c]) - 2 * tilting.cumulant(midway))
    );
  }, 0);
}
