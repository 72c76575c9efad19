import type { Random } from '@tailrun/kernels';
import { corridor } from '../../capabilities/conditioning';
import type { Problem } from '../../problem/problem';
import type { Loss, RiskOutcome } from '../../risk/loss';
import { tiltedRisk } from '../../risk/tilted';
import type { Outcome } from '../../sampling/outcome';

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
  const risk = tiltedRisk(loss, samples, random);
  const { valueAtRisk, expectedShortfall } = risk.outputs;
  const isAllInTail = valueAtRisk.estimate === 0 && valueAtRisk.stdError === 0 && expectedShortfall.estimate > 0;
  if (!isAllInTail || !loss.problem.find(corridor)) return risk;

  const { estimate, stdError, degreesOfFreedom, warnings } = price(loss.problem);
  if (stdError === null || warnings.length > 0) return risk;
  const shortfall = {
    estimate: (loss.sign * estimate) / loss.tailChance,
    stdError: stdError / loss.tailChance,
    degreesOfFreedom,
  };
  return { ...risk, outputs: { valueAtRisk, expectedShortfall: shortfall }, warnings: [] };
}
