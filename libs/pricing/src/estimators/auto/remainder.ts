// For paying paths that no mixture covers. The price is split by the proposal's weight w = dP/dQ:
//
//   E[f] = E[f · 1{w ≤ cap}] + E[f · 1{w > cap}].
//
// Importance sampling prices the first part, where its weights are bounded, and subset simulation the remainder. Chains
// can lose a region that a tilt covers, and the other way round, so the sum misses only what both of them miss.
import { exp, type Random } from '@tailrun/kernels';
import { Pilot, type Fittable } from '../../importance/pilot';
import type { Problem } from '../../problem/problem';
import type { Proposal } from '../../sampling/measure';
import { Moments } from '../../sampling/moments';
import { sumOfOutcomes, type Outcome } from '../../sampling/outcome';
import { LEAST_RANDOMISED_SAMPLES, randomisedEstimate } from '../../sampling/randomised';
import type { Seed } from '../../sampling/subset/elite';
import { ascendLevels } from '../../sampling/subset/levels';
import { lengthOf, sumOver } from '../../vectors';
import { DEFAULT_LEVEL_PROBABILITY, subsetOutcome } from '../subset';

/** The cap lets one tilted path carry at most this share of the chance to pay, so that their mean is nearly normal. */
const MOST_PER_PATH = 0.01;
/** A part with less of the variance than this cannot spoil the interval, so its warnings are left out. */
const TELLING_VARIANCE = 0.25;

export function priceWithRemainder(
  problem: Problem,
  proposal: Proposal<Fittable> | undefined,
  samples: number,
  random: Random,
): Outcome {
  const ascent = ascendLevels(problem, { samples, levelProbability: DEFAULT_LEVEL_PROBABILITY }, random);
  const whole = subsetOutcome(ascent);
  if (!proposal) return whole;

  const paths = Math.max(samples, LEAST_RANDOMISED_SAMPLES);
  const paying = ascent.population.payingSeeds();
  if (paying.length === 0) return randomisedEstimate({ fine: problem, proposal }, paths, random);
  const chanceOfHit = (ascent.chance * ascent.population.hits) / ascent.population.size;
  const maxWeight = MOST_PER_PATH * paths * chanceOfHit;
  const covered = randomisedEstimate({ fine: problem, proposal, maxWeight }, paths, random);

  const pilot = new Pilot({ fine: problem }, proposal.family, paying.length, random);
  pilot.replay(paying.map(({ normals }) => normals));
  pilot.reweigh(proposal.mixture);
  const missed = paying.filter((_, i) => exp(pilot.logWeights[i]) > maxWeight);
  const perSeed = chanceOfHit / paying.length;
  const estimate = perSeed * sumOver(missed, ({ payoff }) => payoff);
  const relativeError = (whole.stdError ?? 0) / Math.abs(whole.estimate) || 0;
  const stdError = lengthOf([relativeError * estimate, perSeed * errorOfSum(paying, new Set(missed))]);
  const probability = perSeed * sumOver(missed, (seed) => seed.paying);
  return sumOfParts(covered, { ...whole, estimate, stdError, probability });
}

/** Of the missed seeds' total payoff, given how many seeds there are. Those of different ancestors are independent. */
function errorOfSum(seeds: Seed[], missed: Set<Seed>): number {
  const mean = sumOver([...missed], ({ payoff }) => payoff) / seeds.length;
  const byAncestor = new Map<number, number>();
  for (const seed of seeds)
    byAncestor.set(seed.ancestor, (byAncestor.get(seed.ancestor) ?? 0) + (missed.has(seed) ? seed.payoff : 0) - mean);
  const families = new Moments();
  for (const total of byAncestor.values()) families.add(total);
  return families.count * families.stdError;
}

function sumOfParts(covered: Outcome, remainder: Outcome): Outcome {
  const parts = [covered, remainder];
  const { shares, ...sum } = sumOfOutcomes(parts);
  return {
    ...sum,
    diagnostics: { ...remainder.diagnostics, tiltedShare: covered.estimate / sum.estimate || 0 },
    warnings: parts.flatMap((part, i) => (shares[i] > TELLING_VARIANCE ? part.warnings : [])),
  };
}
