// Scores for barrier contracts whose touches are decided, so that the first column of their state tells of them.
import { simd, type Column } from '@tailrun/kernels';
import type { Block } from '../problem/block';
import type { Grid } from '../problem/grid';
import type { Scores } from '../problem/scores';
import type { Interval } from '../problem/terms';
import type { Knock } from './knock';
import { marginScores } from './scores';

/** Barriers that are watched on dates act as continuous ones this many of a period's deviations further out (Broadie, Glasserman and Kou 1997). */
const DISCRETE_SHIFT = 0.5826;

/** The barriers of the date on or after a step. */
type BarriersAt = (step: number) => Interval;

/** How far inside an interval each log return would be after moving by `drift`. Negative outside. */
function writeDepths(
  { count, logReturns, scratch }: Block,
  { lower, upper }: Interval,
  drift: number,
  out: Column,
): void {
  simd.affine(count, out, logReturns[0], 1, drift - lower);
  simd.affine(count, scratch[0], logReturns[0], -1, upper - drift);
  simd.minimum(count, out, out, scratch[0]);
}

/** By the reflection principle, a path that has yet to touch is as far from paying as its shortest route is long. */
export function knockInScores({ payoff: { inTheMoney } }: Knock, grid: Grid, at: BarriersAt): Scores {
  function writeRoute({ count, logReturns }: Block, side: number, barrier: number, drift: number, out: Column): void {
    const onwards = Math.min(Math.max(barrier, inTheMoney.lower), inTheMoney.upper) - barrier;
    // On a route that turns back, the drift helps on one leg and hinders on the other.
    const help = side * onwards < 0 ? 0 : side * drift;
    simd.affine(count, out, logReturns[0], side, help - side * barrier - Math.abs(onwards));
  }

  return marginScores(grid, (block, step, drift, out) => {
    const { count, contractState, scratch } = block;
    writeDepths(block, inTheMoney, drift, out);
    writeRoute(block, -1, at(step).lower, drift, scratch[0]);
    writeRoute(block, 1, at(step).upper, drift, scratch[1]);
    simd.maximum(count, scratch[0], scratch[0], scratch[1]);
    simd.where(count, out, contractState[0], scratch[0], out);
  });
}

/** Survival in a corridor of width w decays as exp(−π²·variance/2w²), so a path gains by merely lasting. */
export function knockOutScores({ continuous, payoff: { inTheMoney } }: Knock, grid: Grid, at: BarriersAt): Scores {
  const last = at(grid.steps - 1);
  const end = { lower: Math.max(last.lower, inTheMoney.lower), upper: Math.min(last.upper, inTheMoney.upper) };

  function corridor(volatility: number): { margin: number; decayAfter: number[] } {
    const margin = continuous ? 0 : DISCRETE_SHIFT * volatility * Math.sqrt(grid.maturity / grid.dates);
    const decayAfter = new Array<number>(grid.steps - 1);
    let total = 0;
    for (let step = grid.steps - 1; step > 0; step--) {
      const width = at(step).upper - at(step).lower + 2 * margin;
      total += (Math.PI * Math.PI) / (2 * width * width);
      decayAfter[step - 1] = total / (grid.steps - step);
    }
    return { margin, decayAfter };
  }

  return {
    rulesOut: true,

    path({ volatility }) {
      const { decayAfter } = corridor(volatility);
      const deviation = Math.max(volatility * Math.sqrt(grid.maturity), 1e-6);
      return (block, step, out) => {
        writeDepths(block, end, 0, out);
        const lasting = decayAfter[step] * volatility * volatility * grid.timeLeft(step);
        simd.affine(block.count, out, out, 1 / deviation, -lasting);
        simd.ruleOut(block.count, out, block.contractState[0]);
      };
    },

    analytic(forecast) {
      const { margin, decayAfter } = corridor(forecast.volatility);
      return (block, step, out) => {
        const { count, logReturns, contractState } = block;
        const { lower, upper } = at(step + 1);
        const drift = forecast.drift * grid.timeLeft(step);
        forecast.variance(block, grid.timeLeft(step), out);
        simd.logStayingChance(
          count,
          out,
          logReturns[0],
          out,
          drift,
          lower - margin,
          upper + margin,
          end.lower,
          end.upper,
          decayAfter[step],
        );
        simd.affine(count, out, out, 1, Math.LN2);
        simd.ruleOut(count, out, contractState[0]);
      };
    },
  };
}
