// A paper's change of measure aims at the regions that its own search finds, and its error bar cannot show the others.
// So where a contract may pay in several, the run is compared with a short one that searches for them all.
import { withArena, type Random } from '@tailrun/kernels';
import { countPeriods } from '../problem/grid';
import type { Problem } from '../problem/problem';
import type { Outcome } from '../sampling/outcome';
import { randomisedEstimate } from '../sampling/randomised';
import { studentQuantile } from '../student';
import { lengthOf } from '../vectors';
import type { Warning } from '../warning';
import { tuneCrossEntropy } from './cross-entropy';

/** Enough for an error of about 1% where a mixture covers the regions. */
const EFFECTIVE_PATHS = 10_000;
const PATHS = { least: 4096, most: 131_072 };
/** Of a sound run being warned of. */
const FALSE_ALARM = 1e-3;

export const missedRegion: Warning = {
  code: 'missed-region',
  message:
    'An independent search found paying paths that this change of measure hardly ever draws, so the estimate may be far ' +
    'too low, and no error bar shows it, within a run or across runs. Use the auto estimator.',
};

/** `problem` is the grid that the outcome prices. */
export function withSecondOpinion(outcome: Outcome, problem: Problem, random: Random): Outcome {
  if (!problem.contract.severalRegions || outcome.stdError === null) return outcome;
  const misses = withArena(() => {
    const fine = problem.exact ? problem.with({ steps: fewestExactSteps(problem) }) : problem;
    const { proposal, efficiency, missesRegion } = tuneCrossEntropy(fine, random);
    // What no mixture covers, a simpler measure does not either.
    if (missesRegion) return true;
    const paths = Math.round(Math.min(Math.max(EFFECTIVE_PATHS / efficiency, PATHS.least), PATHS.most));
    return disagree(outcome, randomisedEstimate({ fine, proposal }, paths, random));
  });
  return misses ? { ...outcome, warnings: [...outcome.warnings, missedRegion] } : outcome;
}

/** A bridge is exact on any grid, but a tilt needs steps to follow it. */
function fewestExactSteps({ contract, model, steps }: Problem): number {
  return contract.bridged || model.fewestSteps > 1 ? steps : countPeriods(contract);
}

function disagree(first: Outcome, second: Outcome): boolean {
  const bounds = [first, second].map(({ stdError, degreesOfFreedom, estimate }) => {
    const quantile = studentQuantile(1 - FALSE_ALARM / 2, Math.max(Math.floor(degreesOfFreedom), 1));
    // The last term is for rounding, where every path pays the same.
    return quantile * (stdError ?? Infinity) + 1e-9 * Math.abs(estimate);
  });
  return Math.abs(first.estimate - second.estimate) > lengthOf(bounds);
}
