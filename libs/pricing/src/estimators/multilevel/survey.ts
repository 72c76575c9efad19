// Which grid should the telescoping sum start from? A coarse level helps only if the correction above it is small. For
// barriers and rare events it often is not, and starting from one step would cost several times plain Monte Carlo.
import type { Problem } from '../../problem/problem';
import { remainingBias } from './convergence';
import { BIAS_SHARE, FIRST_SAMPLES, NOISE_SHARE, type Goal } from './goal';
import { finer, ladderTo, seesAllDates } from './ladder';
import { difficultyOf, sumOver, totalOf, type Level, type LevelFactory } from './level';

/** The survey goes on until it has cost this share of the work that it foresees. */
const SURVEY_SHARE = 0.02;

export interface Survey {
  /** The grids to start with, the base first. */
  grids: Problem[];
  /** The corrections up to the base. They are no part of the sum, but they tell of the bias. */
  below: Level[];
}

/** A grid, sampled on its own and as a correction to the grid before. */
interface Rung {
  alone: Level;
  correction?: Level;
}

export function survey(problem: Problem, createLevel: LevelFactory, goal: Goal): Survey {
  const grids = ladderTo(problem);
  const least = grids.length;
  if (least === 1 && grids[0].exact) return { grids, below: [] };

  const rungs: Rung[] = [];
  for (let samples = FIRST_SAMPLES; ;) {
    for (const [index, fine] of grids.entries()) {
      rungs[index] ??= {
        alone: createLevel({ fine }),
        correction: index > 0 ? createLevel({ fine, coarse: grids[index - 1] }) : undefined,
      };
    }
    const levels = [...rungs.map(({ alone }) => alone), ...correctionsOf(rungs)];
    for (const level of levels) level.sampleTo(samples);

    const base = bestBase(rungs);
    const sum = sumFrom(rungs, base);
    const tolerance = goal.tolerance(totalOf(sum));
    const next = finer(grids[grids.length - 1]);
    const spent = samples * sumOver(levels, ({ cost }) => cost);
    const rootWork = difficultyOf(sum) / (NOISE_SHARE * tolerance);
    const worthMore = goal.keepsSearching && (!sum[0].seesPayoff || spent < SURVEY_SHARE * rootWork * rootWork);

    if (next && goal.workLeft > 2 * spent && shouldClimb(rungs, base, tolerance)) grids.push(next);
    else if (worthMore) samples *= 2;
    else return { grids: grids.slice(base, Math.max(least, base + 2)), below: correctionsOf(rungs.slice(0, base + 1)) };
  }
}

function correctionsOf(rungs: Rung[]): Level[] {
  return rungs.flatMap(({ correction }) => correction ?? []);
}

function sumFrom(rungs: Rung[], base: number): Level[] {
  return [rungs[base].alone, ...correctionsOf(rungs.slice(base + 1))];
}

/** Unless the top grid is exact, a correction must stay above the base, to measure the bias. */
function highestBase(rungs: Rung[]): number {
  return rungs[rungs.length - 1].alone.grids.fine.exact ? rungs.length - 1 : Math.max(rungs.length - 2, 0);
}

/** A grid whose paths have hardly paid only seems to have a small variance, so the choice falls back on the highest. */
function bestBase(rungs: Rung[]): number {
  const difficulty = (base: number): number => {
    const sum = sumFrom(rungs, base);
    return sum.every((level) => level.seesPayoff) ? difficultyOf(sum) : Infinity;
  };
  let best = highestBase(rungs);
  for (let base = best - 1; base >= 0; base--) if (difficulty(base) < difficulty(best)) best = base;
  return best;
}

/** A finer grid is worth a look if the bias cannot be measured yet, or if the sum will need it and might start higher. */
function shouldClimb(rungs: Rung[], base: number, tolerance: number): boolean {
  const coarse = rungs[rungs.length - 1].correction?.grids.coarse;
  if (!coarse || !seesAllDates(coarse)) return true;
  const bias = remainingBias(correctionsOf(rungs));
  const needed = bias !== null && bias.size - bias.stdError > BIAS_SHARE * tolerance;
  return needed && base === highestBase(rungs) && rungs[base].alone.seesPayoff;
}
