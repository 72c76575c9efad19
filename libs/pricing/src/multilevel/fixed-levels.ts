// A given number of levels and samples, shared out by a pilot. Two levels are the estimator of Milani et al., section IV-B.
import type { Problem } from '../problem/problem';
import { sumOf, sumOver } from '../vectors';
import type { Warning } from '../warning';
import { remainingBias } from './convergence';
import { ladderTo } from './ladder';
import { sampleTo, totalOf, type Level, type LevelFactory } from './level';
import { levelsOn, type Sum } from './sum';

/** A level's pilot is this share of an even split of the samples, within bounds. */
const PILOT = { share: 0.05, least: 100, most: 2000 };

const unresolved: Warning = {
  code: 'heavy-weights',
  message:
    "A few paths carry most of a level's variance, so a run's interval may be too narrow. Fewer levels, or a tolerance, would give that level more.",
};

export function sumFixedLevels(problem: Problem, createLevel: LevelFactory, count: number, samples: number): Sum {
  const grids = ladderTo(problem).slice(-count);
  const allocation = grids.length === 1 ? [samples] : allocate(levelsOn(grids, createLevel), samples);
  const levels = levelsOn(grids, createLevel);
  sampleTo(levels, allocation);

  const { stdError } = totalOf(levels);
  const resolved = levels.every((level) => level.isResolved(4 * stdError));
  const warnings = levels.length === 1 ? levels[0].tally.warnings() : resolved ? [] : [unresolved];
  return { levels, bias: remainingBias(levels), warnings };
}

/** Each level gets as many samples as its pilot had, and of the rest a share in proportion to √(variance ÷ cost). */
function allocate(pilots: Level[], samples: number): number[] {
  const even = Math.floor(samples / pilots.length);
  const least = Math.min(Math.max(Math.ceil(PILOT.share * even), PILOT.least), PILOT.most, even);
  for (const pilot of pilots) pilot.sampleTo(least);

  // A pilot in which few paths paid knows nothing of the variances, so they are taken to be equal.
  const informed = pilots.every((pilot) => pilot.seesPayoff) && pilots.some(({ values }) => values.variance > 0);
  const weight = ({ values, cost }: Level): number => Math.sqrt((informed ? values.variance : 1) / cost);
  const perWeight = (samples - least * pilots.length) / sumOver(pilots, weight);
  const allocation = pilots.map((pilot) => least + Math.floor(perWeight * weight(pilot)));
  allocation[0] += samples - sumOf(allocation);
  return allocation;
}
