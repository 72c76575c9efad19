// Which grid should the telescoping sum start from? A coarse level helps only if the correction above it is small. For
// barriers and rare events it often is not, and starting from one step would cost several times plain Monte Carlo.
import type { Problem } from '../problem/problem';
import { refinements, remainingBias } from './convergence';
import { BIAS_SHARE, LEAST_SAMPLES, NOISE_SHARE, type Goal } from './goal';
import { finer, ladderTo } from './ladder';
import { difficultyOf, totalOf, workOf, type Level, type LevelFactory } from './level';

/** The survey goes on until it has cost this share of the work that it foresees. */
const SURVEY_SHARE = 0.02;

export interface Survey {
  /** The grids to start with, the base first. */
  grids: Problem[];
  /** The corrections up to the base. They are no part of the sum, but they tell of the bias. */
  below: Level[];
}

/** A grid, sampled on its own and as a correction to the grid before. */
interface SurveyedGrid {
  alone: Level;
  correction?: Level;
}

export function survey(problem: Problem, createLevel: LevelFactory, goal: Goal): Survey {
  const grids = ladderTo(problem);
  const least = grids.length;
  if (least === 1 && grids[0].exact) return { grids, below: [] };

  const surveyed: SurveyedGrid[] = [];
  for (let samples = LEAST_SAMPLES; ;) {
    for (const [index, fine] of grids.entries()) {
      surveyed[index] ??= {
        alone: createLevel({ fine }),
        correction: index > 0 ? createLevel({ fine, coarse: grids[index - 1] }) : undefined,
      };
    }
    const levels = [...surveyed.map(({ alone }) => alone), ...correctionsOf(surveyed)];
    for (const level of levels) level.sampleTo(samples);

    const informed = bestBase(surveyed);
    // A grid whose paths have hardly paid only seems to have a small variance, so the fallback is the finest.
    const base = informed ?? highestBase(surveyed);
    const sum = sumFrom(surveyed, base);
    const tolerance = goal.tolerance(totalOf(sum));
    const next = finer(grids[grids.length - 1]);
    const spent = workOf(levels);
    const rootWork = difficultyOf(sum) / (NOISE_SHARE * tolerance);
    const worthMore = goal.keepsSearching && (informed === undefined || spent < SURVEY_SHARE * rootWork * rootWork);
    const promising = informed !== undefined && (worthMore || base === highestBase(surveyed));
    const climbs = !measuresBias(surveyed) || (promising && needsFinerGrid(surveyed, tolerance));

    if (climbs && next && goal.workLeft > 2 * spent) grids.push(next);
    else if (worthMore) samples *= 2;
    else {
      goal.renewSearch(levels);
      return { grids: grids.slice(base, Math.max(least, base + 2)), below: correctionsOf(surveyed.slice(0, base + 1)) };
    }
  }
}

function correctionsOf(surveyed: SurveyedGrid[]): Level[] {
  return surveyed.flatMap(({ correction }) => correction ?? []);
}

function sumFrom(surveyed: SurveyedGrid[], base: number): Level[] {
  return [surveyed[base].alone, ...correctionsOf(surveyed.slice(base + 1))];
}

/** Unless the top grid is exact, a correction must stay above the base, to measure the bias. */
function highestBase(surveyed: SurveyedGrid[]): number {
  return surveyed[surveyed.length - 1].alone.grids.fine.exact ? surveyed.length - 1 : Math.max(surveyed.length - 2, 0);
}

/** The base that makes for the least work, of those whose sum is known well enough to tell. */
function bestBase(surveyed: SurveyedGrid[]): number | undefined {
  const difficulties = surveyed.slice(0, highestBase(surveyed) + 1).map((_, base) => {
    const sum = sumFrom(surveyed, base);
    return sum.every((level) => level.seesPayoff || level.seesVariance) ? difficultyOf(sum) : Infinity;
  });
  const least = Math.min(...difficulties);
  return least < Infinity ? difficulties.indexOf(least) : undefined;
}

function measuresBias(surveyed: SurveyedGrid[]): boolean {
  return refinements(correctionsOf(surveyed)).length > 0;
}

function needsFinerGrid(surveyed: SurveyedGrid[], tolerance: number): boolean {
  const bias = remainingBias(correctionsOf(surveyed));
  return !bias?.settled || bias.size - bias.stdError > BIAS_SHARE * tolerance;
}
