// Measures the discretisation bias by pricing again on a coarser grid.
import { countPeriods } from '../../problem/grid';
import type { Problem } from '../../problem/problem';
import type { Outcome } from '../../sampling/outcome';
import type { Method } from './method';

/** So coarse a grid costs little, and shows the bias magnified, so that sampling error hardly blurs it. */
const COARSENING = 4;

export interface Bias {
  value: number;
  stdError: number;
}

/**
 * Takes the bias to be in proportion to the step. Where it falls faster, as with the trapezoid rule, this overstates it.
 * Returns undefined where the grid is too coarse to tell.
 */
export function measureBias(problem: Problem, outcome: Outcome, method: Method, samples: number): Bias | undefined {
  const fewestSteps = Math.max(method.fewestSteps, problem.model.fewestSteps);
  const dates = countPeriods(problem.contract);
  const coarseSteps = Math.ceil(Math.max(problem.steps / COARSENING, fewestSteps) / dates) * dates;
  if (2 * coarseSteps <= problem.steps) {
    const coarse = method.run(problem.with({ steps: coarseSteps }), samples);
    return extrapolate(outcome, coarse, coarseSteps / (problem.steps - coarseSteps), outcome.estimate);
  }

  // The dates allow no coarser grid. The scheme errs alike on the same contract with fewer dates.
  const fewDates = Math.max(Math.round(problem.steps / (COARSENING * COARSENING)), fewestSteps);
  if (dates === 1 || COARSENING * fewDates > 2 * problem.steps) return undefined;
  const [finer, coarser] = [COARSENING * fewDates, fewDates].map((steps) =>
    method.run(problem.with({ steps, monitoring: fewDates }), samples),
  );
  return extrapolate(finer, coarser, (COARSENING * fewDates) / (COARSENING - 1) / problem.steps, outcome.estimate);
}

/** The given share of the relative gap between two grids, as a part of the price. */
function extrapolate(finer: Outcome, coarser: Outcome, shareOfGap: number, price: number): Bias | undefined {
  if (finer.stdError === null || coarser.stdError === null || finer.estimate === 0) return undefined;
  const scale = (shareOfGap * price) / finer.estimate;
  const variance = finer.stdError * finer.stdError + coarser.stdError * coarser.stdError;
  return { value: scale * (coarser.estimate - finer.estimate), stdError: Math.abs(scale) * Math.sqrt(variance) };
}
