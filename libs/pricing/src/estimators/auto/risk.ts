import type { Random } from '@tailrun/kernels';
import { corridor } from '../../capabilities/conditioning';
import type { Problem } from '../../problem/problem';
import type { Loss, RiskOutcome } from '../../risk/loss';
import { tiltedRisk } from '../../risk/tilted';
import type { Outcome } from '../../sampling/outcome';
import { pilotGridOf } from './coarse-grid';

/** On more steps than this a run takes fewer paths for the same cost, down to this share of `samples`. */
const LONG_GRID = { steps: 128, leastShare: 1 / 4 };

/**
 * A knock-out that is less likely to pay than the tail has no value at risk, and all of its price lies in the tail.
 * `price` can draw each step given that it survives, which no tilt rivals in a narrow corridor.
 */
export function autoRisk(
  loss: Loss,
  samples: number,
  random: Random,
  price: (problem: Problem) => Outcome,
): RiskOutcome {
  const { problem } = loss;
  const paths = Math.ceil(samples * Math.min(Math.max(LONG_GRID.steps / problem.steps, LONG_GRID.leastShare), 1));
  const risk = tiltedRisk(loss, pilotGridOf(problem), paths, random);
  const { valueAtRisk, expectedShortfall } = risk.outputs;
  const isAllInTail = valueAtRisk.estimate === 0 && valueAtRisk.stdError === 0 && expectedShortfall.estimate > 0;
  if (!isAllInTail || !problem.find(corridor) || problem.contract.legs.length > 0) return risk;

  const { estimate, stdError, degreesOfFreedom, warnings } = price(problem);
  if (stdError === null || warnings.length > 0) return risk;
  const shortfall = {
    estimate: (loss.sign * estimate) / loss.tailChance,
    stdError: stdError / loss.tailChance,
    degreesOfFreedom,
  };
  return { ...risk, outputs: { valueAtRisk, expectedShortfall: shortfall }, warnings: [] };
}
