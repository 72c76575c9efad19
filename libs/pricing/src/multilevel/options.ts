// What the multilevel estimators share: either a tolerance, or a number of levels and samples.
import { z } from 'zod';
import { issueAt, type PointIssue } from '../errors';
import { POINT_LIMITS } from '../limits';
import type { Problem } from '../problem/problem';
import { sumFixedLevels } from './fixed-levels';
import { Goal, checkGoal, completeGoal, goalFields, leastFinestSteps, roughGoalCost } from './goal';
import { ladderTo } from './ladder';
import type { LevelFactory } from './level';
import type { Sum } from './sum';
import { sumToTolerance } from './to-tolerance';

const DEFAULT_LEVELS = 4;
const DEFAULT_SAMPLES = 100_000;
/** Doubling from one step, the next would pass the limit on steps. */
export const MAX_LEVELS = 17;

export const multilevelFields = {
  ...goalFields,
  levels: z.int().min(1).max(MAX_LEVELS).optional().describe('In place of a tolerance: how many grids to use'),
  samples: z.int().min(2).max(POINT_LIMITS.samples).optional().describe('With levels: the paths over all of them'),
};
type MultilevelSpec = z.output<z.ZodObject<typeof multilevelFields>>;

/** The part of an estimator's definition that follows from those fields. */
export const multilevel = {
  complete: completeMultilevel,
  defaultSteps: multilevelSteps,
  check: checkMultilevel,
  roughCost: roughMultilevelCost,
};

function isFixed({ levels, samples }: MultilevelSpec): boolean {
  return levels !== undefined || samples !== undefined;
}

function completeMultilevel<Spec extends MultilevelSpec>(spec: Spec): Spec {
  const { levels = DEFAULT_LEVELS, samples = DEFAULT_SAMPLES } = spec;
  return isFixed(spec) ? { ...spec, levels, samples } : completeGoal(spec);
}

/** With `levels`, the finest grid is rounded up so that it halves evenly that many times. */
function multilevelSteps(fewest: number, spec: MultilevelSpec): number {
  if (!isFixed(spec)) return leastFinestSteps(fewest);
  const span = fewest === 1 ? 1 : 1 << ((spec.levels ?? DEFAULT_LEVELS) - 1);
  return Math.ceil(fewest / span) * span;
}

function checkMultilevel(spec: MultilevelSpec, problem: Problem): PointIssue[] {
  const { levels, samples, tolerance, relativeTolerance } = spec;
  if (levels === undefined || samples === undefined) return checkGoal(spec);
  if (tolerance !== undefined || relativeTolerance !== undefined) {
    const path = [tolerance === undefined ? 'relativeTolerance' : 'tolerance'];
    return [
      { path, message: 'cannot be given with `levels` or `samples`, since it chooses both. Keep one or the other' },
    ];
  }
  const most = ladderTo(problem).length;
  if (levels > most && !problem.exact) {
    const message = `must be at most ${most}, since the finest grid has ${problem.steps} step(s). Raise simulation.steps for more`;
    return issueAt('levels', message);
  }
  return samples < 2 * levels ? issueAt('samples', `must be at least ${2 * levels}: two for each level`) : [];
}

function roughMultilevelCost(spec: MultilevelSpec, problem: Problem): number {
  const { levels, samples } = spec;
  if (levels === undefined || samples === undefined) return roughGoalCost(spec, problem);
  return 2 * samples * ladderTo(problem).slice(-levels)[0].steps;
}

export function sumLevels(problem: Problem, spec: MultilevelSpec, createLevel: LevelFactory): Sum {
  const { levels, samples } = spec;
  return levels === undefined || samples === undefined
    ? sumToTolerance(problem, createLevel, new Goal(spec, problem.work))
    : sumFixedLevels(problem, createLevel, levels, samples);
}
