// The levels of subset simulation (Au and Beck 2001): each population grows from the part of the last that was closest
// to paying.
import { exp, log, type Random } from '@tailrun/kernels';
import { blocksOf } from '../../problem/block';
import type { Problem } from '../../problem/problem';
import { CHAINS_PER_GROUP, Chains, type Region } from './chains';
import type { Member, Seed } from './elite';
import { movesFor, type AdaptiveMove } from './moves';
import { Population } from './population';

/** The search for an impossible event ends at this chance, or after twice the levels that it should have taken. */
export const LEAST_CHANCE = 1e-30;
const LEAST_LOG_CHANCE = log(LEAST_CHANCE);
/** A sum that rests on fewer lines of descent, in effect, is too skewed for its interval to hold. */
export const FEW_ANCESTORS = 10;

export interface Sizes {
  samples: number;
  levelProbability: number;
}

interface Level {
  threshold: number;
  conditionalProbability: number;
  acceptanceRate: number | null;
  chainCorrelation: number;
}

export interface Ascent {
  /** The last level's, in which enough paths pay unless the search gave up. */
  population: Population;
  /** Of a path of the model lying in that level. */
  chance: number;
  levels: Level[];
}

/** Its paths are those of the problem with sampled crossings. */
export function ascendLevels(problem: Problem, sizes: Sizes, random: Random): Ascent {
  const sampler = new LevelSampler(problem.with({ crossings: 'sampled' }), sizes, random);
  const maxLevels = (2 * LEAST_LOG_CHANCE) / log(sizes.levelProbability);
  const levels: Level[] = [];
  let logChance = 0;
  let population = sampler.first();

  while (logChance > LEAST_LOG_CHANCE && levels.length < maxLevels) {
    const region = population.nextRegion();
    const level = describeLevel(population, region, sampler.acceptanceRate);
    const enoughPay = region.threshold === 0;
    const allTied = level.conditionalProbability === 1;
    if (enoughPay || allTied) break;
    levels.push(level);
    logChance += log(level.conditionalProbability);
    population = sampler.regrow(population.seedsIn(region), region);
  }
  levels.push(describeLevel(population, { threshold: 0, inclusive: true }, sampler.acceptanceRate));
  return { population, chance: exp(logChance), levels };
}

/** Draws each level's population, by moves whose widths follow their acceptance rates. */
export class LevelSampler {
  acceptanceRate: number | null = null;
  private readonly moves: AdaptiveMove[];
  private readonly samples: number;
  private readonly chains: Chains;
  /** The two take turns: one holds the seeds from which the other grows. */
  private readonly populations: Population[];

  constructor(
    problem: Problem,
    { samples, levelProbability }: Sizes,
    private readonly random: Random,
    /** Sees each path of each population. */
    watch?: (member: Member) => void,
  ) {
    const seeds = Math.min(Math.round(samples * levelProbability), samples - 1);
    this.samples = samples;
    this.moves = movesFor(problem.steps);
    this.chains = new Chains(problem, random);
    this.populations = [0, 1].map(() => new Population(samples, seeds, problem.steps * problem.drivers, watch));
  }

  first(): Population {
    const population = this.nextPopulation(1);
    for (const { count, first } of blocksOf(this.samples, CHAINS_PER_GROUP)) {
      this.chains.startAfresh(count, first);
      population.record(this.chains, first, 0);
    }
    return population;
  }

  regrow(seeds: Seed[], region: Region): Population {
    const chainLength = Math.max(Math.round(this.samples / seeds.length), 2);
    const population = this.nextPopulation(chainLength);
    // The width changes only between groups, which are random, so that no chain's width depends on where it stands.
    shuffle(seeds, this.random);
    const groupSize = Math.min(CHAINS_PER_GROUP, Math.ceil(seeds.length / 5));
    let allAccepted = 0;
    for (const { count, first } of blocksOf(seeds.length, groupSize)) {
      this.chains.startAt(seeds.slice(first, first + count));
      population.record(this.chains, first, 0);
      for (let position = 1; position < chainLength; position++) {
        const move = this.moves[(position - 1) % this.moves.length];
        const accepted = this.chains.move(move, region);
        move.count(count, accepted);
        allAccepted += accepted;
        population.record(this.chains, first, position);
      }
      for (const move of this.moves) move.adapt(1 + first / groupSize);
    }
    this.acceptanceRate = allAccepted / (population.size - seeds.length);
    return population;
  }

  private nextPopulation(chainLength: number): Population {
    const [population] = this.populations.reverse();
    population.reset(chainLength);
    return population;
  }
}

function shuffle(seeds: Seed[], random: Random): void {
  for (let last = seeds.length - 1; last > 0; last--) {
    const other = random.below(last + 1);
    [seeds[last], seeds[other]] = [seeds[other], seeds[last]];
  }
}

function describeLevel(population: Population, region: Region, acceptanceRate: number | null): Level {
  const { share, correlation } = population.measure(region);
  return { threshold: region.threshold, conditionalProbability: share, acceptanceRate, chainCorrelation: correlation };
}
