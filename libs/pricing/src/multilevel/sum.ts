// A telescoping sum of levels, and what a run reports of it.
import type { Problem } from '../problem/problem';
import type { Outcome } from '../sampling/outcome';
import { noHits } from '../sampling/tally';
import { sumOfErrors } from '../student';
import { sumOver } from '../vectors';
import type { Warning } from '../warning';
import { growthRate, refinements, type Bias } from './convergence';
import { totalOf, type Level, type LevelFactory } from './level';

export interface Sum {
  levels: Level[];
  bias: Bias | null;
  warnings: Warning[];
}

/** The first grid's payoff, and a correction from each grid to the next. */
export function levelsOn(grids: Problem[], createLevel: LevelFactory): Level[] {
  return grids.map((fine, index) => createLevel({ fine, coarse: index > 0 ? grids[index - 1] : undefined }));
}

export function outcomeOf({ levels, bias, warnings }: Sum, diagnostics: Record<string, unknown>): Outcome {
  const { estimate, stdError } = totalOf(levels);
  const hit = levels.some(({ tally }) => tally.hits > 0);
  const probability = sumOver(levels, (level) => level.probability);
  const missed = warnings.filter(({ code }) => code === 'tolerance-missed');
  return {
    estimate,
    stdError: hit ? stdError : null,
    degreesOfFreedom: sumOfErrors(levels.map(({ values }) => values)).degreesOfFreedom,
    probability: Math.min(Math.max(probability, 0), 1),
    discretisationBias: hit ? (bias?.value ?? null) : null,
    diagnostics,
    warnings: hit ? warnings : [noHits, ...missed],
  };
}

/** Giles's convergence table. The corrections' means fall as steps^−α, their variances as steps^−β, and their costs grow as steps^γ. */
export function convergenceTable(levels: Level[]): Record<string, unknown> {
  const corrections = levels.slice(1);
  const decayRate = (fitted: Level[], quantity: (level: Level) => number): number | null => {
    const rate = growthRate(fitted, quantity);
    return rate === null ? null : -rate;
  };
  const measured = refinements(levels).filter(({ values }) => Math.abs(values.mean) > 2 * values.stdError);
  return {
    levels: levels.map((level, index) => ({
      steps: level.grids.fine.steps,
      samples: level.samples,
      mean: level.values.mean,
      variance: level.values.variance,
      cost: level.cost,
      kurtosis: level.kurtosis,
      telescoping: index > 0 ? telescoping(level, levels[index - 1]) : null,
    })),
    alpha: decayRate(measured, ({ values }) => Math.abs(values.mean)),
    beta: decayRate(corrections, ({ values }) => values.variance),
    gamma: growthRate(corrections, ({ cost }) => cost),
  };
}

/** The gap between a level's coarse mean and the fine mean of the level before, over three standard errors. Above 1 they disagree. */
function telescoping(
  { values, tally: { payoffs: fine } }: Level,
  { tally: { payoffs: before } }: Level,
): number | null {
  const noise = 3 * (values.stdError + fine.stdError + before.stdError);
  return noise > 0 ? Math.abs(fine.mean - values.mean - before.mean) / noise : null;
}
