// The risk outputs by importance sampling: quasi-random paths, tilted towards the event that the loss exceeds a threshold.
import { column, indices, withArena, type Random } from '@tailrun/kernels';
import { LEAST_EFFICIENCY, tuneCrossEntropy, type Tuning } from '../importance/cross-entropy';
import { withStepsForTwoPhases } from '../importance/measures/piecewise-layout';
import { withBoundedPayoff } from '../importance/share-measure';
import type { Problem } from '../problem/problem';
import type { Proposal } from '../sampling/measure';
import { Sampler } from '../sampling/sampler';
import { SobolBridge } from '../sampling/sobol-bridge';
import { deriveProblem, lossColumnOf } from './derived';
import { climbLosses } from './levels';
import type { Loss, RiskOutcome } from './loss';
import { groupedError, independentError } from './strata';
import { deviationsOf, sampleTail, surveyLosses, type Survey } from './survey';
import type { Stratum } from './tail';

const SURVEY_PATHS = 512;
/** Tilts towards the tails of the benchmark's cases mostly reach several times this. */
const POOR_EFFICIENCY = 0.02;
/** Enough that a run's interval is nearly the normal one. */
const RANDOMISATIONS = 32;
/** Where no tilt serves, each level of a subset simulation has this share of the paths. */
const CHAINED = { share: 1 / 4, least: 256, mostNormals: 1e8, levelProbability: 0.1 };

/** The survey and the tuning run on `pilotGrid`, which may be coarser than the loss's own. */
export function tiltedRisk(loss: Loss, pilotGrid: Problem, samples: number, random: Random): RiskOutcome {
  const pilotLoss = { ...loss, problem: pilotGrid };
  const survey = surveyLosses(pilotLoss, SURVEY_PATHS, random);
  const methods = new Set<string>();

  const tail = sampleTail(loss, survey, (threshold) => {
    const chance = survey.tail.chanceBeyond(threshold);
    // A call's excess over the threshold may have no variance, unless the spot is the numeraire.
    const unbounded = loss.problem.contract.unbounded && threshold >= 0 && chance > 0;
    const prepared = (derived: Problem): Problem => withStepsForTwoPhases(withBoundedPayoff(derived));
    const isCommon = chance > 0.5 || threshold === -Infinity;
    const tune = (): Tuning => tuneCrossEntropy(prepared(exceedance(pilotLoss, survey, threshold, unbounded)), random);
    let tuning = isCommon ? undefined : tune();
    // A poor tuning is often one pilot's bad luck, and a second costs less than the error that it would leave.
    if (tuning && tuning.efficiency < POOR_EFFICIENCY && chance > 0) {
      const second = tune();
      if (second.efficiency > tuning.efficiency) tuning = second;
    }
    if (tuning && tuning.efficiency < LEAST_EFFICIENCY && chance > 0) {
      methods.add('subset');
      return chainedStratum(loss, samples, random);
    }
    if (tuning && !tuning.proposal && chance === 0) return undefined;
    methods.add(tuning?.proposal ? 'cross-entropy + qmc' : 'qmc');
    const losses = deriveProblem(loss, { unbounded });
    return randomisedStratum(losses, prepared(losses), tuning?.proposal, samples, random);
  });
  return tail.outcome(loss.tailChance, { gains: survey.gains, searched: true }, { method: [...methods].join(', ') });
}

/** Pays a typical excess plus the path's own beyond a threshold, so that one tilt suits both outputs. */
function exceedance(loss: Loss, survey: Survey, threshold: number, unbounded: boolean): Problem {
  const meanExcess = survey.tail.excessBeyond(threshold) / survey.tail.chanceBeyond(threshold);
  const typical = meanExcess > 1e-200 ? meanExcess : Math.abs(threshold) > 1e-200 ? Math.abs(threshold) : 1;
  const { contract } = loss.problem;
  const deviations = deviationsOf(survey);
  const target = deviations(threshold);
  return deriveProblem(loss, {
    unbounded,
    // A position that gains where the contract pays loses wherever it does not, and no contract says where that is.
    severalRegions: contract.severalRegions || contract.legs.length > 0 || survey.gains,
    settle({ count, payoff, paying }) {
      for (let i = 0; i < count; i++) {
        paying[i] = Number(payoff[i] > threshold);
        payoff[i] = payoff[i] > threshold ? 1 + (payoff[i] - threshold) / typical : 0;
      }
    },
    shortfall(count, severities, losses) {
      for (let i = 0; i < count; i++)
        severities[i] = losses[i] > threshold ? 0 : Math.max(target - deviations(severities[i]), 1e-200);
    },
  });
}

/** `fine` is `derived` as it is simulated. Its `paying` is 1, so it comes back as the path's weight. */
function randomisedStratum(
  derived: Problem,
  fine: Problem,
  proposal: Proposal | undefined,
  samples: number,
  random: Random,
): Stratum {
  // As for a price, unequal sizes keep the randomisations from all counting the same number of paths.
  const mean = Math.ceil(samples / RANDOMISATIONS);
  const sizeOf = (group: number): number => (mean < 4 * RANDOMISATIONS ? mean : mean + group - RANDOMISATIONS / 2);
  const [losses, weights] = [column(mean * RANDOMISATIONS), column(mean * RANDOMISATIONS)];
  const groups = indices(mean * RANDOMISATIONS);
  const lossesIn = lossColumnOf(derived);

  withArena(() => {
    const sampler = new Sampler({ fine, proposal }, random);
    const sequence = new SobolBridge(sampler.problem, random);
    for (let group = 0, path = 0; group < RANDOMISATIONS; group++) {
      sequence.randomise();
      sampler.drawWeighted(sizeOf(group), sequence, () => {
        const { count, paying } = sampler.fine;
        losses.set(lossesIn(sampler.fine).subarray(0, count), path);
        groups.fill(group, path, path + count);
        for (let i = 0; i < count; i++) weights[path++] = paying[i] / (RANDOMISATIONS * sizeOf(group));
      });
    }
  });
  const errorOf: Stratum['errorOf'] = (terms) => ({
    ...independentError(terms, terms.length),
    stdError: groupedError(terms, groups, RANDOMISATIONS).stdError,
    degreesOfFreedom: RANDOMISATIONS - 1,
  });
  return { losses, weights, byLevels: false, errorOf };
}

function chainedStratum(loss: Loss, samples: number, random: Random): Stratum {
  const { share, least, mostNormals, levelProbability } = CHAINED;
  const affordable = mostNormals / (loss.problem.steps * loss.problem.drivers);
  const sizes = { samples: Math.ceil(Math.max(Math.min(share * samples, affordable), least)), levelProbability };
  return withArena(() => climbLosses(loss, sizes, Infinity, random).stratum);
}
