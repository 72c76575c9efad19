// The risk outputs by splitting: the final population stands for the paths whose loss exceeds a threshold.
import { column, withArena, type Random } from '@tailrun/kernels';
import { firstPassage } from '../../capabilities/tilting';
import type { Problem } from '../../problem/problem';
import { deriveProblem } from '../../risk/derived';
import type { Loss, RiskOutcome } from '../../risk/loss';
import { sampleTail, surveyLosses } from '../../risk/survey';
import type { Stratum } from '../../risk/tail';
import { FEW_PATHS } from '../../sampling/tally';
import { fitLoss, withLossScores } from './loss-score';
import { split, type SplittingOptions } from './splitting';

const SURVEY_PATHS = 2048;
/** An event this likely needs no levels. */
const COMMON = 0.25;

export function splittingRisk(loss: Loss, options: SplittingOptions, random: Random): RiskOutcome {
  // The worst paths of the last level on which the loss still varies show how it grows.
  let worstPaths: Float64Array[] = [];
  const survey = surveyLosses(loss, SURVEY_PATHS, random, (worst) => {
    const varies = new Set(worst.map(({ payoff }) => payoff)).size > worst.length / 4;
    if (varies) worstPaths = worst.map(({ normals }) => normals.slice());
  });
  const losses = deriveProblem(loss);
  // A path that must first go out to a barrier would be led the other way by the fit.
  const mustTurn = losses.find(firstPassage) && !survey.gains && survey.tail.chanceBeyond(0) < COMMON;
  const fit = worstPaths.length > 0 && !mustTurn ? fitLoss(losses, worstPaths) : undefined;

  const tail = sampleTail(loss, survey, (threshold) => {
    const chance = survey.tail.chanceBeyond(threshold);
    if (chance === 0) return undefined;
    // A loss that is flat in its tail, as a digital's is, is reached where the contract begins to pay.
    const byOwnScores = chance < COMMON && !survey.gains && (threshold === 0 || !fit);
    const beyond = deriveProblem(loss, {
      keepsScores: byOwnScores,
      // A population keeps two numbers of each path, so `paying` carries the loss.
      settle({ count, payoff, paying }) {
        for (let i = 0; i < count; i++) [payoff[i], paying[i]] = payoff[i] > threshold ? [1, payoff[i]] : [0, 0];
      },
    });
    return splitStratum(fit && chance < COMMON && !byOwnScores ? withLossScores(beyond, fit) : beyond, options, random);
  });
  return tail.outcome(loss.tailChance, { gains: survey.gains, searched: false });
}

function splitStratum(problem: Problem, options: SplittingOptions, random: Random): Stratum {
  const { population, weight, iterations, ancestry } = split(problem, options, random);
  const { count, payoff, paying } = population;
  const errorOf: Stratum['errorOf'] = (terms) =>
    withArena(() => {
      const values = column(count);
      values.set(terms);
      const { stdError, degreesOfFreedom, effectiveAncestors } = ancestry.errorOf(values);
      return {
        stdError: count * stdError,
        degreesOfFreedom,
        effectiveCount: effectiveAncestors,
        isSkewed: effectiveAncestors < FEW_PATHS,
      };
    });
  return { losses: paying, weights: payoff.map((hit) => (hit * weight) / count), byLevels: iterations > 0, errorOf };
}
