// Giles's algorithm (2015, section 3.1): add samples until the variance meets the tolerance, and levels until the bias does.
import type { Problem } from '../problem/problem';
import { drawEstimate, foreseenWork, isDrawn, nextRound, spareWork, workingTolerance } from './allocation';
import { remainingBias, type Bias } from './convergence';
import { BIAS_SHARE, firstSamples, type Goal } from './goal';
import { finer } from './ladder';
import { sampleTo, type Level, type LevelFactory } from './level';
import { levelsOn, type Sum } from './sum';
import { survey, type Survey } from './survey';

/** While the bias is in doubt, the finest pilot gets more samples, until it has had this share of the estimate's work. */
const TOP_SHARE = 0.35;
/** A doubt smaller than this share of the tolerance does not matter. */
const BIAS_RESOLUTION = 0.2;

export function sumToTolerance(problem: Problem, createLevel: LevelFactory, goal: Goal): Sum {
  const surveyed = survey(problem, createLevel, goal);
  const { pilots, bias } = runPilots(surveyed, createLevel, goal);
  const sum = drawEstimate(pilots, bias, createLevel, goal);
  // The pilots stopped when their bias looked small, so they would understate it.
  return { ...sum, bias: remainingBias([...surveyed.below, ...sum.levels]) };
}

/** A pilot for each level that the tolerance needs, and the bias that they would leave. */
function runPilots(
  { grids, below }: Survey,
  createLevel: LevelFactory,
  goal: Goal,
): { pilots: Level[]; bias: Bias | null } {
  const pilots = levelsOn(grids, createLevel);
  for (const pilot of pilots) pilot.sampleTo(firstSamples(pilot.grids.fine));

  for (;;) {
    const tolerance = workingTolerance(pilots, goal);
    const round = nextRound(pilots, tolerance, goal);
    const sampled = isDrawn(pilots, round);
    const bias = remainingBias([...below, ...pilots]);
    const top = pilots[pilots.length - 1];
    const verdict = judgeBias(bias, tolerance, sampled);
    const spare = spareWork(pilots, goal);
    const fine = finer(top.grids.fine);

    if (verdict.doubtful && top.work < Math.min(TOP_SHARE * foreseenWork(pilots, tolerance), spare)) {
      top.sampleTo(2 * top.samples);
    } else if (verdict.tooLarge && fine && spare > workToAdd(fine, top)) {
      const pilot = createLevel({ fine, coarse: top.grids.fine });
      pilot.sampleTo(firstSamples(fine));
      pilots.push(pilot);
    } else if (sampled) {
      return { pilots, bias };
    } else {
      sampleTo(pilots, round);
    }
  }
}

/** A new level needs about as much work as the one before it. With less it would add more noise than it removes bias. */
function workToAdd(fine: Problem, top: Level): number {
  return Math.max(top.work, 2 * fine.steps * firstSamples(fine));
}

/** Until the samples are in, only a bias clear of its noise calls for a level. After that, so does a close call. */
function judgeBias(bias: Bias | null, tolerance: number, sampled: boolean): { tooLarge: boolean; doubtful: boolean } {
  if (!bias || (sampled && !bias.settled)) return { tooLarge: true, doubtful: false };
  const excess = bias.size - BIAS_SHARE * tolerance;
  const noise = 2 * bias.stdError;
  return {
    tooLarge: excess > (sampled ? -bias.stdError / 2 : noise),
    doubtful: sampled && Math.abs(excess) < noise && noise > BIAS_RESOLUTION * tolerance,
  };
}
