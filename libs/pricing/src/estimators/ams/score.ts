// Finds a score for a problem, from the most that its contract offers.
import { columns, simd, type Column } from '@tailrun/kernels';
import { BLOCK_SIZE, type Block } from '../../problem/block';
import type { Problem } from '../../problem/problem';
import type { Forecast, Score } from '../../problem/scores';

export const SCORE_KINDS = ['path', 'analytic'] as const;
export type ScoreKind = (typeof SCORE_KINDS)[number];

/** Undefined if the contract can say nothing of an unfinished path. Splitting is then plain Monte Carlo. */
export function scoreOf(problem: Problem, kind: ScoreKind): Score | undefined {
  const { scores, distance } = problem.monitor;
  if (scores) return scores[kind](forecastOf(problem));
  if (!distance) return undefined;
  if (kind === 'analytic') return diffusingScore(problem, distance);
  return (block, step, out) => {
    distance(block, step, out);
    simd.affine(block.count, out, out, -1, 0);
  };
}

function logDrift({ carry, volatility }: { carry: number; volatility: number }): number {
  return carry - (volatility * volatility) / 2;
}

function forecastOf({ market, dynamics }: Problem): Forecast {
  const [asset] = market.assets;
  const { volatility } = asset;
  const { varianceAhead } = dynamics;
  return {
    drift: logDrift(asset),
    volatility,
    variance: varianceAhead ?? (({ count }, years, out) => simd.fill(count, out, volatility * volatility * years)),
    standardise(block, years, values) {
      const { count, scratch } = block;
      if (!varianceAhead)
        return simd.affine(count, values, values, 1 / Math.max(volatility * Math.sqrt(years), 1e-100), 0);
      varianceAhead(block, years, scratch[2]);
      simd.standardise(count, values, values, scratch[2]);
    },
  };
}

/** The distance that the drift will leave, over √time: it ranks paths as the chance to diffuse that far does. */
function diffusingScore({ market, grid }: Problem, distance: (block: Block, step: number, out: Column) => void): Score {
  const logReturns = columns(market.assets.length, BLOCK_SIZE);
  return (block, step, out) => {
    const years = grid.timeLeft(step);
    for (const [i, asset] of market.assets.entries()) {
      simd.affine(block.count, logReturns[i], block.logReturns[i], 1, logDrift(asset) * years);
    }
    distance({ ...block, logReturns }, step, out);
    simd.affine(block.count, out, out, -1 / Math.sqrt(years), 0);
  };
}
