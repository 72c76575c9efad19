// Approximations of σ√dt × ∂ log(value)/∂x, for the contracts on which a drift that ignores the state does poorly.
import { simd, type Column } from '@tailrun/kernels';
import { corridor, finalTerms, type Corridor } from '../../capabilities/conditioning';
import { scores, type Score } from '../../capabilities/scores';
import { relativeVolatility } from '../../capabilities/tilting';
import type { Block } from '../../problem/block';
import type { Interval } from '../../problem/contract';
import type { Step } from '../../problem/grid';
import type { Problem } from '../../problem/problem';
import { scoreOf } from '../score';

/** Writes it for each path before a step, given √dt × the path's relative volatility. It may use the block's scratch. */
export type Feature = (block: Block, step: Step, scale: Column, out: Column) => void;

/**
 * Each distance is widened by this many deviations of the move up to the next date. From the barrier itself a surviving
 * step has the mean √(π/2) deviations, and this is 1 ÷ that.
 */
const MARGIN = 0.8;

/** For a tilt of one phase. Undefined where a plain drift will do. */
export function featureOf(problem: Problem): Feature | undefined {
  const bounds = problem.find(corridor);
  if (bounds) return barrierRepulsion(problem, bounds);
  // A moving volatility scatters tilted paths widely about the strike. The final spot's noise is integrated out instead.
  const isScattered = problem.find(relativeVolatility) && problem.find(scores) && !problem.find(finalTerms);
  const score = isScattered ? scoreOf(problem, 'analytic') : undefined;
  return score && pullToStrike(problem, score);
}

/** Near a barrier the value is in proportion to the distance d, which gives σ√dt × (1/d_lower − 1/d_upper). */
function barrierRepulsion(problem: Problem, bounds: Corridor): Feature {
  const [{ volatility }] = problem.model.assets;
  const ahead = boundsAhead(problem, bounds);
  return ({ count, logReturns }, step, scale, out) => {
    const { lower, upper, time } = ahead[step.index];
    const margin = MARGIN * Math.sqrt(time / step.dt);
    simd.barrierRepulsion(count, out, logReturns[0], scale, volatility, lower, upper, margin);
  };
}

/**
 * For an average, whose variance is a third of the spot's over the time left τ. A value of Φ(score) gives
 * ±√(3·dt/τ) × φ(score)/Φ(score), and the fit finds the sign.
 */
function pullToStrike({ grid }: Problem, score: Score): Feature {
  return (block, { index, dt, timeLeft }, _scale, out) => {
    if (index === 0) return simd.fill(block.count, out, 0);
    score(block, grid.steps[index - 1], out);
    simd.inverseMillsRatios(block.count, out, out, Math.sqrt((3 * dt) / (timeLeft + dt)));
  };
}

/** For each step, the bounds that next apply and the time from its start until they do. */
function boundsAhead({ grid }: Problem, corridor: Corridor): (Interval & { time: number })[] {
  // The last step always has bounds.
  let next = { lower: 0, upper: 0, date: grid.maturity };
  const backwards = grid.steps.toReversed().map((step) => {
    const bounds = corridor.bounds(step);
    if (bounds) next = { ...bounds, date: step.end };
    return { lower: next.lower, upper: next.upper, time: next.date - step.start };
  });
  return backwards.reverse();
}
