// Where time is discretised, a rehearsal on a coarser grid shows how many paths the fine one needs, and its gap
// from the fine price shows the bias.
import { countPeriods } from '../../problem/grid';
import type { Problem } from '../../problem/problem';
import type { Outcome } from '../../sampling/outcome';
import { COARSENING, coarsened } from './coarse-grid';
import type { Method } from './method';
import { REHEARSAL_SHARE, rehearsedMultiple, topUp } from './sizes';

export interface Bias {
  value: number;
  stdError: number;
}

/** The gap between two grids, of which `share` is taken to be the fine grid's bias. `finer` defaults to the run itself. */
interface Rehearsal {
  coarser: Outcome;
  finer?: Outcome;
  share: number;
}

/** The bias is undefined where the grid is exact, or too coarse to tell. */
export function priceWithBias(problem: Problem, method: Method, samples: number): { outcome: Outcome; bias?: Bias } {
  const rehearsed = REHEARSAL_SHARE * topUp(method) * samples;
  const rehearsal = problem.exact ? undefined : rehearse(problem, method, rehearsed);
  if (!rehearsal) return { outcome: method.run(problem, topUp(method) * samples) };
  const { estimate, stdError } = rehearsal.finer ?? rehearsal.coarser;
  const relativeError = stdError === null || estimate === 0 ? Infinity : stdError / estimate;
  const outcome = method.run(problem, rehearsedMultiple(method, relativeError * relativeError * rehearsed) * samples);
  return { outcome, bias: biasOf(outcome, rehearsal) };
}

/** Takes the bias to be in proportion to the step. Where it falls faster, as with the trapezoid rule, this overstates it. */
function rehearse(problem: Problem, method: Method, samples: number): Rehearsal | undefined {
  const coarse = coarsened(problem, method.fewestSteps);
  if (coarse) return { coarser: method.run(coarse, samples), share: coarse.steps / (problem.steps - coarse.steps) };

  // The dates allow no coarser grid. The scheme errs alike on the same contract with fewer dates.
  const fewest = Math.max(method.fewestSteps, problem.model.fewestSteps);
  const fewDates = Math.max(Math.round(problem.steps / (COARSENING * COARSENING)), fewest);
  if (countPeriods(problem.contract) === 1 || COARSENING * fewDates > 2 * problem.steps) return undefined;
  const [finer, coarser] = [COARSENING * fewDates, fewDates].map((steps) =>
    method.run(problem.with({ steps, monitoring: fewDates }), samples),
  );
  return { finer, coarser, share: (COARSENING * fewDates) / (COARSENING - 1) / problem.steps };
}

function biasOf(outcome: Outcome, { coarser, finer = outcome, share }: Rehearsal): Bias | undefined {
  if (finer.stdError === null || coarser.stdError === null || finer.estimate === 0) return undefined;
  const scale = (share * outcome.estimate) / finer.estimate;
  const variance = finer.stdError * finer.stdError + coarser.stdError * coarser.stdError;
  return { value: scale * (coarser.estimate - finer.estimate), stdError: Math.abs(scale) * Math.sqrt(variance) };
}
