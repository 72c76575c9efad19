// Prices where time is discretised. A rehearsal on a coarser grid shows how many paths the fine one needs, and its gap
// from the fine price shows the bias.
import { countPeriods } from '../../problem/grid';
import type { Problem } from '../../problem/problem';
import type { Outcome } from '../../sampling/outcome';
import { COARSENING, coarsened } from './coarse-grid';
import type { Method } from './method';

/** A rehearsal takes this share of `samples`, and the run itself from this share to all. */
const LEAST_SHARE = 1 / 4;
/** The run takes what matches `samples` paths of this relative variance. By default that is an error of 1%. */
const WANTED_VARIANCE = 3.3;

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

/** The bias is undefined where the grid is too coarse to tell. */
export function priceWithBias(problem: Problem, method: Method, samples: number): { outcome: Outcome; bias?: Bias } {
  const rehearsal = rehearse(problem, method, LEAST_SHARE * samples);
  if (!rehearsal) return { outcome: method.run(problem, samples) };
  const { estimate, stdError } = rehearsal.finer ?? rehearsal.coarser;
  const relativeError = stdError === null ? Infinity : stdError / estimate;
  const needed = (relativeError * relativeError * LEAST_SHARE * samples) / WANTED_VARIANCE;
  const outcome = method.run(problem, (needed < 1 ? Math.max(needed, LEAST_SHARE) : 1) * samples);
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
