// Plain Monte Carlo that chooses its own grid and samples: Algorithm 1 of Milani, Weder and Coste-Sarguet (2025).
// The paper compares independent runs on two grids and returns the coarser, whose bias is twice their difference.
// Here the grids are coupled, and the finer is priced from fresh samples.
import { z } from 'zod';
import { drawEstimate, isDrawn, nextRound, workingTolerance } from '../multilevel/allocation';
import { NO_BIAS, remainingBias, type Bias } from '../multilevel/convergence';
import {
  BIAS_SHARE,
  Goal,
  NOISE_SHARE,
  checkGoal,
  completeGoal,
  firstSamples,
  goalFields,
  leastFinestSteps,
  roughGoalCost,
} from '../multilevel/goal';
import { finer, lacksCoupling, ladderTo } from '../multilevel/ladder';
import { Level, sampleTo, type LevelFactory } from '../multilevel/level';
import { outcomeOf } from '../multilevel/sum';
import type { Problem } from '../problem/problem';
import { defineEstimator } from './definition';

/** A bias is measured to this share of the tolerance, unless it is plainly too large before then. */
const BIAS_PRECISION = 0.3;

export const adaptiveMc = defineEstimator({
  schema: z.strictObject({ type: z.literal('adaptive-mc'), ...goalFields }),
  complete: completeGoal,
  defaultSteps: leastFinestSteps,
  lacks: lacksCoupling,
  check: checkGoal,
  roughCost: roughGoalCost,

  run(problem, spec, random) {
    const goal = new Goal(spec, problem.work);
    const createLevel: LevelFactory = (grids) => new Level(grids, random);
    const { grid, bias } = chooseGrid(problem, createLevel, goal);

    const pilots = [createLevel({ fine: grid })];
    for (let round = [firstSamples(grid)]; !isDrawn(pilots, round);) {
      sampleTo(pilots, round);
      round = nextRound(pilots, workingTolerance(pilots, goal), goal);
    }
    const tuningPathSteps = problem.work.pathSteps;

    const sum = drawEstimate(pilots, bias, createLevel, goal);
    return outcomeOf(sum, { steps: grid.steps, samples: sum.levels[0].samples, tuningPathSteps });
  },
});

/** Doubles the steps until the bias is within its share of the tolerance. */
function chooseGrid(problem: Problem, createLevel: LevelFactory, goal: Goal): { grid: Problem; bias: Bias | null } {
  const ladder = ladderTo(problem);
  const top = ladder[ladder.length - 1];
  if (top.exact) return { grid: top, bias: NO_BIAS };

  // Measuring starts two corrections down where it can, since a single one may be small by accident.
  const grids = ladder.filter(({ grid }) => grid.seesAllDates).slice(-3);
  const corrections: Level[] = [];
  let [grid] = grids;
  let bias: Bias | null = null;
  for (let fine = grids.at(1) ?? finer(grid); fine; fine = grids.at(corrections.length + 1) ?? finer(grid)) {
    corrections.push(createLevel({ fine, coarse: grid }));
    grid = fine;
    const measured = measureBias(corrections, goal);
    bias = measured.bias;
    if (grid.steps >= top.steps && measured.acceptable) break;
  }
  goal.renewSearch(corrections);
  return { grid, bias };
}

/** Samples the last correction until it is clear whether its fine grid will do, or more work would starve the estimate. */
function measureBias(corrections: Level[], goal: Goal): { bias: Bias | null; acceptable: boolean } {
  const level = corrections[corrections.length - 1];
  const { payoffs } = level.tally;
  for (let samples = firstSamples(level.grids.fine); ; samples *= 2) {
    level.sampleTo(samples);
    const bias = remainingBias(corrections);
    // A finer grid is no gain if the work left could not bring the noise down to its bias.
    const affordable = Math.sqrt((payoffs.variance * level.cost) / goal.workLeft) / NOISE_SHARE;
    const tolerance = Math.max(goal.tolerance({ estimate: payoffs.mean, stdError: payoffs.stdError }), affordable);
    const starving = 6 * level.work > goal.workLeft;
    if (!bias || starving || (!level.seesPayoff && !goal.keepsSearching)) return { bias, acceptable: true };

    const excess = bias.size - BIAS_SHARE * tolerance;
    const clear = bias.stdError <= Math.max(BIAS_PRECISION * tolerance, excess / 3);
    if (clear && level.isResolved(tolerance)) return { bias, acceptable: excess <= 0 && bias.settled };
  }
}
