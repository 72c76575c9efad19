// A contract's own scores lead to where it begins to pay, and a large loss lies elsewhere. So the loss is fitted, on
// the worst paths of a survey, as a weighted sum of the log returns over a few stretches of time. Paths are then scored
// by that sum as they would be by the spot. For a European option it is the log spot, with its strike at the threshold.
import { column, columns, log, simd, withArena, type Column } from '@tailrun/kernels';
import { scores, type Scores } from '../../capabilities/scores';
import { stretchOf } from '../../importance/measures/piecewise-layout';
import { blocksOf, type Block } from '../../problem/block';
import type { Monitor } from '../../problem/contract';
import { countPeriods, type Step } from '../../problem/grid';
import type { Problem } from '../../problem/problem';
import { replayedNormals } from '../../sampling/noise';
import { chunks, lengthOf, scaled, sumOf, sumOfSquares, type Vector } from '../../vectors';
import { fitCoefficients } from '../control-variate/regression';

const MOST_STRETCHES = 6;
const MOST_WEIGHTS = 24;

/** The weighted sum of each stretch's log returns is Σ weights[stretch][asset] × log return, and the goal is `target`. */
interface Fit {
  weights: Vector[];
  target: number;
}

/** `losses` is a problem whose payoff is the loss. Undefined if the loss does not vary with the worst paths' returns. */
export function fitLoss(losses: Problem, worstPaths: readonly Float64Array[]): Fit | undefined {
  const assets = losses.model.assets.length;
  const periods = losses.contract.monitoring === 'continuous' ? losses.steps : countPeriods(losses.contract);
  const stretches = Math.max(Math.min(MOST_STRETCHES, Math.floor(MOST_WEIGHTS / assets), periods), 1);
  const count = worstPaths.length;
  return withArena(() => {
    const { returns, payoffs } = replay(losses, worstPaths, stretches);
    const copies = returns.map((values) => Float64Array.from(values));
    const slopes = fitCoefficients(count, logRanks(payoffs), returns);
    if (lengthOf(slopes) === 0) return undefined;
    const weights = scaled(slopes, Math.sqrt(stretches) / lengthOf(slopes));
    const sums = Float64Array.from(worstPaths, (_, path) =>
      sumOf(weights.map((weight, j) => weight * copies[j][path])),
    );
    // The worst paths lie somewhat beyond the threshold.
    return { weights: chunks(weights, assets), target: sums.sort()[Math.floor(0.02 * count)] };
  });
}

function replay(
  problem: Problem,
  paths: readonly Float64Array[],
  stretches: number,
): { returns: Column[]; payoffs: Column } {
  const assets = problem.model.assets.length;
  const [returns, payoffs] = [columns(stretches * assets, paths.length), column(paths.length)];
  const [block, noise] = [problem.createBlock(), replayedNormals(paths, problem.steps)];
  for (const { count, first } of blocksOf(paths.length)) {
    problem.start(block, count);
    for (const step of problem.grid.steps) {
      const sums = returns.slice(stretchOf(step.index, problem.steps, stretches) * assets);
      const add = (sign: number): void =>
        block.logReturns.forEach((values, asset) => simd.addScaled(count, sums[asset].subarray(first), values, sign));
      add(-1);
      noise.fill(block, step);
      problem.advance(block, step);
      add(1);
    }
    problem.settle(block);
    payoffs.set(block.payoff.subarray(0, count), first);
  }
  return { returns, payoffs };
}

/** −log of the share of the values that are at least as large, which is about linear in the returns of a tail's paths. */
function logRanks(values: Column): Column {
  const [ascending, ranks] = [values.slice().sort(), column(values.length)];
  values.forEach((value, i) => (ranks[i] = -log(1 - ascending.indexOf(value) / values.length)));
  return ranks;
}

/** The problem with scores by the fit. A last column of state holds what earlier stretches add to the weighted sum. */
export function withLossScores(problem: Problem, fit: Fit): Problem {
  const { contract, steps } = problem;
  const weightsAt = (index: number): Vector =>
    fit.weights[stretchOf(Math.min(index, steps - 1), steps, fit.weights.length)];
  const offsetIn = ({ contractState }: Block): Column => contractState[contractState.length - 1];

  const inner = problem.monitor;
  const monitor: Monitor = {
    ...inner,
    initialState: [...inner.initialState, -fit.target],
    observe(block, step) {
      inner.observe(block, step);
      const [now, next] = [weightsAt(step.index), weightsAt(step.index + 1)];
      if (now === next) return;
      block.logReturns.forEach((values, i) => simd.addScaled(block.count, offsetIn(block), values, now[i] - next[i]));
    },
    offers: [scores.offer(scoresBy(problem, weightsAt, offsetIn))],
  };
  return problem.replacing({ contract: { ...contract, monitor: () => monitor } });
}

function scoresBy({ grid }: Problem, weightsAt: (index: number) => Vector, offsetIn: (block: Block) => Column): Scores {
  function writeMargins(block: Block, { index }: Step, out: Column): void {
    simd.copy(block.count, out, offsetIn(block));
    block.logReturns.forEach((values, i) => simd.addScaled(block.count, out, values, weightsAt(index + 1)[i]));
  }
  /** The mean of a function of the weights over the time that is left. */
  const meanAhead = (valueOf: (weights: Vector) => number): ((step: Step) => number) => {
    const toMaturity = grid.steps.map(({ index, dt }) => valueOf(weightsAt(index)) * dt);
    for (let index = grid.length - 2; index >= 0; index--) toMaturity[index] += toMaturity[index + 1];
    return ({ index, timeLeft }) => toMaturity[index + 1] / timeLeft;
  };
  const [meanWeight, meanSquare] = [meanAhead(sumOf), meanAhead(sumOfSquares)];
  return {
    rulesOut: false,
    path: () => writeMargins,
    analytic: (forecast) => (block, step, out) => {
      writeMargins(block, step, out);
      const scale = 1 / Math.max(Math.sqrt(meanSquare(step)), 1e-6);
      simd.affine(block.count, out, out, scale, scale * meanWeight(step) * forecast.drift(step, step.timeLeft));
      forecast.standardise(block, step.timeLeft, out);
    },
  };
}
