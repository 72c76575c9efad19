// Finds a score for a problem, from the most that its contract offers.
import { columns, simd } from '@tailrun/kernels';
import { runningShortfall, scores, varianceAhead, type Forecast, type Score } from '../capabilities/scores';
import { BLOCK_SIZE } from '../problem/block';
import type { Step } from '../problem/grid';
import { dividendDrag } from '../problem/market';
import type { Asset } from '../problem/model';
import type { Problem } from '../problem/problem';

export const SCORE_KINDS = ['path', 'analytic'] as const;
export type ScoreKind = (typeof SCORE_KINDS)[number];

/** Undefined if the contract can say nothing of an unfinished path. Splitting is then plain Monte Carlo. */
export function scoreOf(problem: Problem, kind: ScoreKind): Score | undefined {
  const [own, distance] = [problem.find(scores), problem.find(runningShortfall)];
  if (own) return own[kind](forecastOf(problem));
  if (!distance) return undefined;
  if (kind === 'analytic') return diffusingScore(problem, distance);
  return (block, step, out) => {
    distance(block, step, out);
    simd.affine(block.count, out, out, -1, 0);
  };
}

/** The log return's expected move over so many years after a step. */
function logDrift(asset: Asset, { end }: Step, years: number): number {
  const { carry, volatility } = asset;
  return (carry(end, end + years) - (volatility * volatility) / 2) * years + dividendDrag(asset, end, end + years);
}

function forecastOf(problem: Problem): Forecast {
  const [asset] = problem.model.assets;
  const { volatility } = asset;
  const ahead = problem.find(varianceAhead);
  return {
    drift: (step, years) => logDrift(asset, step, years),
    volatility,
    variance: ahead ?? (({ count }, years, out) => simd.fill(count, out, volatility * volatility * years)),
    standardise(block, years, values) {
      const { count, scratch } = block;
      if (!ahead) return simd.affine(count, values, values, 1 / Math.max(volatility * Math.sqrt(years), 1e-100), 0);
      ahead(block, years, scratch[2]);
      simd.standardise(count, values, values, scratch[2]);
    },
  };
}

/** The distance that the drift will leave, over √time: it ranks paths as the chance to diffuse that far does. */
function diffusingScore({ model }: Problem, distance: Score): Score {
  const logReturns = columns(model.assets.length, BLOCK_SIZE);
  return (block, step, out) => {
    const years = step.timeLeft;
    for (const [i, asset] of model.assets.entries()) {
      simd.affine(block.count, logReturns[i], block.logReturns[i], 1, logDrift(asset, step, years));
    }
    distance({ ...block, logReturns }, step, out);
    simd.affine(block.count, out, out, -1 / Math.sqrt(years), 0);
  };
}
