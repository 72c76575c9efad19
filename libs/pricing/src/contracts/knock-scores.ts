// Scores for barrier contracts whose touches are decided, so that the first column of their state tells of them.
import { simd, type Column } from '@tailrun/kernels';
import type { Scores } from '../capabilities/scores';
import type { Block } from '../problem/block';
import type { Interval } from '../problem/contract';
import type { Grid, Step } from '../problem/grid';
import { overlap } from './payoff';
import { marginScores } from './scores';

/** Barriers that are watched on dates act as continuous ones this many of a period's deviations further out (Broadie, Glasserman and Kou 1997). */
const DISCRETE_SHIFT = 0.5826;

/** The barriers of the date on or after a step. */
type BarriersAt = (step: Step) => Interval;

/** How far inside an interval each log return would be after moving by `drift`. Negative outside. */
function writeDepths(block: Block, { lower, upper }: Interval, drift: number, out: Column): void {
  const { count, logReturns, scratch } = block;
  simd.affine(count, out, logReturns[0], 1, drift - lower);
  simd.affine(count, scratch[0], logReturns[0], -1, upper - drift);
  simd.minimum(count, out, out, scratch[0]);
}

/** By the reflection principle, a path that has yet to touch is as far from paying as its shortest route is long. */
export function knockInScores(inTheMoney: Interval, at: BarriersAt): Scores {
  function writeRoute({ count, logReturns }: Block, side: number, barrier: number, drift: number, out: Column): void {
    const onwards = Math.min(Math.max(barrier, inTheMoney.lower), inTheMoney.upper) - barrier;
    // On a route that turns back, the drift helps on one leg and hinders on the other.
    const help = side * onwards < 0 ? 0 : side * drift;
    simd.affine(count, out, logReturns[0], side, help - side * barrier - Math.abs(onwards));
  }

  return marginScores((block, step, drift, out) => {
    const { count, contractState, scratch } = block;
    writeDepths(block, inTheMoney, drift, out);
    writeRoute(block, -1, at(step).lower, drift, scratch[0]);
    writeRoute(block, 1, at(step).upper, drift, scratch[1]);
    simd.maximum(count, scratch[0], scratch[0], scratch[1]);
    simd.where(count, out, contractState[0], scratch[0], out);
  });
}

/** Survival in a corridor of width w decays as exp(−π²·variance/2w²), so a path gains by merely lasting. */
export function knockOutScores(inTheMoney: Interval, at: BarriersAt, grid: Grid, continuous: boolean): Scores {
  /** `decayAfter` is by step: the mean of π²/2w² over those that follow. */
  function corridor(volatility: number): { margin: number; decayAfter: number[]; end: Interval } {
    const margin = continuous ? 0 : DISCRETE_SHIFT * volatility * Math.sqrt(grid.maturity / grid.dates);
    const decayAfter = new Array<number>(grid.length - 1);
    let total = 0;
    for (const step of grid.steps.slice(1).reverse()) {
      const width = at(step).upper - at(step).lower + 2 * margin;
      total += (Math.PI * Math.PI) / (2 * width * width);
      decayAfter[step.index - 1] = total / (grid.length - step.index);
    }
    return { margin, decayAfter, end: overlap(at(grid.steps[grid.length - 1]), inTheMoney) };
  }

  return {
    rulesOut: true,

    path({ volatility }) {
      const { decayAfter, end } = corridor(volatility);
      const deviation = Math.max(volatility * Math.sqrt(grid.maturity), 1e-6);
      return (block, step, out) => {
        writeDepths(block, end, 0, out);
        const lasting = decayAfter[step.index] * volatility * volatility * step.timeLeft;
        simd.affine(block.count, out, out, 1 / deviation, -lasting);
        simd.ruleOut(block.count, out, block.contractState[0]);
      };
    },

    analytic(forecast) {
      const { margin, decayAfter, end } = corridor(forecast.volatility);
      return (block, step, out) => {
        const { count, logReturns, contractState } = block;
        const next = at(grid.steps[step.index + 1]);
        const [lower, upper] = [next.lower - margin, next.upper + margin];
        const [drift, decay] = [forecast.drift(step, step.timeLeft), decayAfter[step.index]];
        forecast.variance(block, step.timeLeft, out);
        simd.logStayingChance(count, out, logReturns[0], out, drift, lower, upper, end.lower, end.upper, decay);
        simd.affine(count, out, out, 1, Math.LN2);
        simd.ruleOut(count, out, contractState[0]);
      };
    },
  };
}
