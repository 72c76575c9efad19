import type { Random } from '@tailrun/kernels';
import type { Sizes } from '../sampling/subset/levels';
import { climbLosses } from './levels';
import type { Loss, RiskOutcome } from './loss';
import { Tail } from './tail';

/** In tail chances: as far down as the quantile's slope is ever measured. */
const KEPT_TAILS = 3;

export function subsetRisk(loss: Loss, sizes: Sizes, random: Random): RiskOutcome {
  const { stratum, levels, gains } = climbLosses(loss, sizes, KEPT_TAILS * loss.tailChance, random);
  return new Tail([stratum]).outcome(loss.tailChance, { gains, searched: false }, { levels: levels.length });
}
