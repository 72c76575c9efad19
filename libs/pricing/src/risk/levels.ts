// Subset simulation on the loss itself. Each level's paths that the next leaves behind stand for a range of losses, so
// together they are a weighted sample of the whole distribution.
import type { Random } from '@tailrun/kernels';
import type { Member, Seed } from '../sampling/subset/elite';
import { contains } from '../sampling/subset/chains';
import { FEW_ANCESTORS, LEAST_CHANCE, LevelSampler, type Sizes } from '../sampling/subset/levels';
import { deriveProblem, isUnpaid } from './derived';
import type { Loss } from './loss';
import { groupedError } from './strata';
import type { Stratum } from './tail';

const MOST_LEVELS = 1000;

export interface Climb {
  stratum: Stratum;
  /** Each level's threshold, with the chance of a greater severity. */
  levels: { severity: number; chance: number }[];
  /** Whether any path had a negative loss. */
  gains: boolean;
}

/** The stratum leaves out the levels that lie wholly below the tail of the chance `keptChance`. */
export function climbLosses(
  loss: Loss,
  sizes: Sizes,
  keptChance: number,
  random: Random,
  seeLevel?: (worst: readonly Seed[]) => void,
): Climb {
  const { tailChance } = loss;
  let members: Member[] = [];
  const watch = (member: Member): number => members.push({ ...member });
  const sampler = new LevelSampler(deriveProblem(loss), sizes, random, watch);
  const [losses, weights, ancestors]: number[][] = [[], [], []];
  const levels: Climb['levels'] = [];
  let population = sampler.first();
  let [chance, gains] = [1, false];
  let quantile: number | undefined;

  for (;;) {
    const region = population.nextRegion();
    const { share } = population.measure(region);
    gains ||= members.some(({ payoff }) => payoff < 0);
    if (chance * share < tailChance) quantile ??= lossAtShare(members, tailChance / chance);
    // Paths that come nearer to paying come nearer to a loss, unless it is a gain that the contract pays.
    const isAtTop = gains && isUnpaid(-region.threshold) && members.every(({ payoff }) => payoff <= 0);
    const isFound = quantile !== undefined && (isAtTop || shareBeyond(members, quantile) >= sizes.levelProbability / 2);
    const isLast = isFound || share === 1 || chance < LEAST_CHANCE || levels.length === MOST_LEVELS;

    for (const { shortfall, payoff, ancestor } of isLast || chance * share < keptChance ? members : []) {
      if (!isLast && contains(region, shortfall)) continue;
      losses.push(payoff);
      weights.push(chance / members.length);
      ancestors.push(ancestor);
    }
    if (share < 1) levels.push({ severity: -region.threshold, chance: (chance *= share) });
    seeLevel?.(population.seedsIn(region));
    if (isLast) break;
    members = [];
    population = sampler.regrow(population.seedsIn(region), region);
  }

  const errorOf: Stratum['errorOf'] = (terms) => {
    const error = groupedError(terms, ancestors, sizes.samples);
    return { ...error, isSkewed: error.effectiveCount < FEW_ANCESTORS };
  };
  return { stratum: { losses, weights, byLevels: levels.length > 1, errorOf }, levels, gains };
}

function lossAtShare(members: readonly Member[], share: number): number {
  const ascending = Float64Array.from(members, ({ payoff }) => payoff).sort();
  return ascending[Math.max(members.length - 1 - Math.floor(share * members.length), 0)];
}

function shareBeyond(members: readonly Member[], loss: number): number {
  return members.filter(({ payoff }) => payoff > loss).length / members.length;
}
