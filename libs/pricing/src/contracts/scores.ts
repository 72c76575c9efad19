// Scores for contracts that pay once something has passed a level. The analytic ones are the normal quantile of the
// chance to pay, which ranks paths as the chance does and costs less.
import { log, simd, type Column } from '@tailrun/kernels';
import type { Score, Scores } from '../capabilities/scores';
import type { Block } from '../problem/block';
import type { Grid, Step } from '../problem/grid';
import { logLevel, signOf, type Option } from './payoff';

/**
 * Scores from how far in the money a path would end if its log return moved by `drift`. Where no more than a spot's
 * move stands between a path and its payment, that margin in standard deviations is the analytic score.
 */
export function marginScores(writeMargins: (block: Block, step: Step, drift: number, out: Column) => void): Scores {
  return {
    rulesOut: false,
    path: () => (block, step, out) => writeMargins(block, step, 0, out),
    analytic: (forecast) => (block, step, out) => {
      writeMargins(block, step, forecast.drift(step, step.timeLeft), out);
      forecast.standardise(block, step.timeLeft, out);
    },
  };
}

/** For an option on the final spot, or on an extremum, which passes the strike only when the spot does. */
export function spotScores({ right, strike }: Option, spot: number): Scores {
  const sign = signOf(right);
  const level = logLevel(strike, spot);
  return marginScores(({ count, logReturns }, _step, drift, out) =>
    simd.affine(count, out, logReturns[0], sign, sign * (drift - level)),
  );
}

/** For an option on a mean, whose state is the sum of spot ÷ initial spot, or of its log. That starts with `firstWeight` terms. */
export function averageScores(
  { right, strike, geometric }: Option & { geometric: boolean },
  spot: number,
  grid: Grid,
  firstWeight: number,
): Scores {
  const sign = signOf(right);
  const level = geometric ? logLevel(strike, spot) : strike / spot;

  const runningMean: Score = ({ count, contractState, logReturns }, { datesPassed }, out) => {
    // Until the first date there is no mean, and the spot stands in.
    if (firstWeight + datesPassed === 0) (geometric ? simd.copy : simd.exponentials)(count, out, logReturns[0]);
    else simd.affine(count, out, contractState[0], 1 / (firstWeight + datesPassed), 0);
    simd.affine(count, out, out, sign, -sign * level);
  };

  return {
    rulesOut: false,
    path: () => runningMean,

    // The mean of the terms to come is taken as lognormal about the spot, and must make up what the sum lacks.
    analytic(forecast) {
      const dates = grid.steps.filter(({ endsOnDate }) => endsOnDate).map(({ end }) => end);
      return (block, step, out) => {
        if (step.datesPassed === grid.dates) return runningMean(block, step, out);
        const { count, contractState, logReturns } = block;
        const terms = grid.dates - (firstWeight + step.datesPassed);
        const [toNext, toLast] = [dates[step.datesPassed] - step.end, dates[grid.dates - 1] - step.end];
        simd.affine(count, out, contractState[0], -1, level * grid.dates);
        if (geometric) simd.affine(count, out, out, 1 / terms, log(terms));
        else simd.logarithms(count, out, out);
        simd.combine(count, out, logReturns[0], sign, out, -sign);
        simd.affine(count, out, out, 1, sign * (forecast.drift(step, (toNext + toLast) / 2) + log(terms)));
        forecast.standardise(block, toNext + (toLast - toNext) / 3, out);
      };
    },
  };
}
