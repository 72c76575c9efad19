// Giles's algorithm (2015, section 3.1): add samples until the variance meets the tolerance, and levels until the bias does.
import type { Problem } from '../../problem/problem';
import { remainingBias, type Bias } from './convergence';
import { BIAS_SHARE, GROWTH, NOISE_SHARE, firstSamples, type Goal } from './goal';
import { finer } from './ladder';
import { difficultyOf, sumOver, totalOf, type Level, type LevelFactory } from './level';
import { levelsOn, type Sum } from './sum';
import { survey } from './survey';

/** A plan counts as carried out once every level has this share of its samples. */
const NEARLY = 0.98;
/** No scheme's corrections lose variance faster than this from one level to the next. */
const FASTEST_DECAY = 8;
/** While the bias is in doubt, the finest level gets more samples, until it has had this share of the work. */
const TOP_SHARE = 0.35;
/** A doubt smaller than this share of the tolerance does not matter. */
const BIAS_RESOLUTION = 0.2;

export function sumToTolerance(problem: Problem, createLevel: LevelFactory, goal: Goal): Sum {
  const { grids, below } = survey(problem, createLevel, goal);
  const levels = levelsOn(grids, createLevel);
  for (const level of levels) level.sampleTo(firstSamples(level.grids.fine));

  for (;;) {
    const tolerance = workingTolerance(levels, goal);
    const planned = planSamples(levels, tolerance, goal);
    const sampled = isCarriedOut(levels, planned);
    const bias = remainingBias([...below, ...levels]);
    const top = levels[levels.length - 1];
    const verdict = judgeBias(bias, tolerance, sampled);
    const topIsCheap = top.work < Math.min(TOP_SHARE * sumOver(levels, ({ work }) => work), goal.workLeft);
    const fine = finer(top.grids.fine);

    if (verdict.doubtful && topIsCheap) {
      top.sampleTo(2 * top.samples);
    } else if (verdict.tooLarge && fine && canAfford(fine, top, goal)) {
      const level = createLevel({ fine, coarse: top.grids.fine });
      level.sampleTo(firstSamples(fine));
      levels.push(level);
    } else if (sampled) {
      return { levels, bias, warnings: goal.warnings(levels, bias) };
    } else {
      for (const [index, level] of levels.entries()) level.sampleTo(planned[index]);
    }
  }
}

/** A new level needs about as much work as the one before it. With less it would add more noise than it removes bias. */
function canAfford(fine: Problem, top: Level, goal: Goal): boolean {
  return goal.workLeft > Math.max(top.work, 2 * fine.steps * firstSamples(fine));
}

/** Until the samples are in, only a bias clear of its noise calls for a level. */
function judgeBias(bias: Bias | null, tolerance: number, sampled: boolean): { tooLarge: boolean; doubtful: boolean } {
  if (!bias || (sampled && !bias.settled)) return { tooLarge: true, doubtful: false };
  const excess = bias.size - BIAS_SHARE * tolerance;
  const noise = 2 * bias.stdError;
  return {
    tooLarge: excess > (sampled ? 0 : noise),
    doubtful: sampled && Math.abs(excess) < noise && noise > BIAS_RESOLUTION * tolerance,
  };
}

/** The goal's tolerance, or else the least that the work can buy, so that bias and noise stay in balance there too. */
function workingTolerance(levels: Level[], goal: Goal): number {
  const budget = goal.workLeft + sumOver(levels, ({ work }) => work);
  return Math.max(goal.tolerance(totalOf(levels)), difficultyOf(levels) / (NOISE_SHARE * Math.sqrt(budget)));
}

/** The samples that each level should have after the next round: in proportion to √(variance ÷ cost), by steps. */
export function planSamples(levels: Level[], tolerance: number, goal: Goal): number[] {
  const variances = guardedVariances(levels);
  const difficulty = levels.reduce((sum, { cost }, index) => sum + Math.sqrt(variances[index] * cost), 0);
  const noise = NOISE_SHARE * tolerance;
  const hopeful = goal.keepsSearching || levels.some((level) => level.seesPayoff);
  const best = levels.map(
    ({ cost }, index) => (difficulty / noise) * (Math.sqrt(variances[index] / cost) / noise) || 0,
  );
  // The others wait for a new level to catch up, or they would use up the work that it needs.
  const pace = Math.min(1, ...levels.map(({ samples }, index) => (GROWTH * samples) / best[index]));
  const extras = levels.map((level, index) => {
    const searching = !level.isResolved(tolerance) && hopeful;
    const paced = pace > 0 ? pace * best[index] : GROWTH * level.samples;
    return Math.max(paced - level.samples, searching ? level.samples : 0);
  });
  const work = levels.reduce((sum, { cost }, index) => sum + extras[index] * cost, 0);
  const affordable = work > goal.workLeft ? goal.workLeft / work : 1;
  return levels.map(({ samples }, index) => samples + Math.floor(affordable * extras[index]));
}

export function isCarriedOut(levels: Level[], planned: number[]): boolean {
  return levels.every(({ samples }, index) => samples >= NEARLY * planned[index]);
}

/** A fine level's few samples may have missed its rare large values, which the level before has seen. */
function guardedVariances(levels: Level[]): number[] {
  return levels.map(({ values }, index) =>
    Math.max(values.variance, index > 1 ? levels[index - 1].values.variance / FASTEST_DECAY : 0),
  );
}
