// The cross-entropy update: the schedule under which weighted pilot paths are most likely.
import { simd, type Column } from '@tailrun/kernels';
import type { Schedule, TiltedPaths } from './measures/piecewise-tilt';

/** A cell that few paths visit leans on its phase's average, as if this many paths had shown that. */
const PRIOR_PATHS = 2;
const MAX_TEMPERINGS = 12;

export interface Fit {
  schedule: Schedule;
  /** Each cell's mean variation. */
  variations: number[];
  /** How many equally weighted paths the fit is worth. */
  effectivePaths: number;
  /** Whether the weights were flattened, which leaves the schedule short of its goal. */
  tempered: boolean;
}

/**
 * Each path counts `size` × exp(`logWeight`); at least one size is positive. Both columns are overwritten.
 * With `phasesAlike` the tilt does not turn at the first passage.
 */
export function fitSchedule(paths: TiltedPaths, size: Column, logWeight: Column, phasesAlike = false): Fit {
  const { tilting, cells, layout, block } = paths;
  const { weight, effectivePaths, tempered } = temperedWeights(paths, size, logWeight);
  const means = cells.map(({ stretch, phase, variation, statistic }) => ({
    stretch,
    phase: phasesAlike ? 0 : phase,
    variation: simd.dot(block.count, weight, variation),
    statistic: statistic.map((values) => simd.dot(block.count, weight, values)),
  }));

  const prior =
    cells.length > 1 ? (PRIOR_PATHS / effectivePaths) * (paths.problem.grid.maturity / layout.stretches) : 0;
  const schedule = means.map(({ stretch, phase }) => {
    const samePhase = means.filter((other) => other.phase === phase);
    const wholePhase = pooled(samePhase);
    const own = pooled(samePhase.filter((other) => other.stretch === stretch));
    const phaseMean = (d: number): number => ratio(wholePhase.statistic[d], wholePhase.variation + prior);
    return tilting.fit(
      own.statistic.map((statistic, d) => ratio(statistic + prior * phaseMean(d), own.variation + prior)),
    );
  });
  return { schedule, variations: means.map(({ variation }) => variation), effectivePaths, tempered };
}

interface CellMeans {
  variation: number;
  statistic: number[];
}

function pooled(cells: CellMeans[]): CellMeans {
  return cells.reduce((sum, cell) => ({
    variation: sum.variation + cell.variation,
    statistic: sum.statistic.map((statistic, d) => statistic + cell.statistic[d]),
  }));
}

function ratio(statistic: number, variation: number): number {
  return variation > 0 ? statistic / variation : 0;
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
      sum + 4 * fit.variations[c] * (tilting.cumulant(tilt) + tilting.cumulant(other[c]) - 2 * tilting.cumulant(midway))
    );
  }, 0);
}
