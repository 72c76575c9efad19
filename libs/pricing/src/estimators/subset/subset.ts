// Subset simulation (Au and Beck 2001), as Kontosakos, Mendonca, Pantelous and Zuev (2020) apply it to options.
// The chance to pay is a product of conditional chances, each large enough to estimate from one population.
import { exp, log, type Random } from '@tailrun/kernels';
import { z } from 'zod';
import { issueAt } from '../../errors';
import * as field from '../../fields';
import { blocksOf } from '../../problem/block';
import type { Problem } from '../../problem/problem';
import type { Outcome } from '../../sampling/outcome';
import { noHits } from '../../sampling/tally';
import { defineEstimator } from '../definition';
import { checkMemory, collapsedAncestry, thinned } from '../populations';
import { CHAINS_PER_GROUP, Chains, type Region } from './chains';
import type { Seed } from './elite';
import { movesFor, type AdaptiveMove } from './moves';
import { Population } from './population';

/** The search for an impossible event ends at this chance, or after twice the levels that it should have taken. */
const LEAST_LOG_CHANCE = log(1e-30);
const FEW_ANCESTORS = 10;
/** The numbers that a level keeps of each path, and of each seed besides its normals. */
const NUMBERS_PER_PATH = 3;
const NUMBERS_PER_SEED = 24;

const schema = z.strictObject({
  type: z.literal('subset'),
  samples: field.samples(10_000, 10).describe('Paths per level'),
  levelProbability: z
    .number()
    .min(0.001)
    .max(0.9)
    .meta(field.PERCENT)
    .default(0.1)
    .describe('The share kept at each level'),
});

interface Level {
  threshold: number;
  conditionalProbability: number;
  acceptanceRate: number | null;
  chainCorrelation: number;
}

export const subset = defineEstimator({
  schema,
  roughCost: ({ samples }, problem) => 6 * samples * problem.steps,

  check({ samples, levelProbability }, { steps, drivers }) {
    if (samples * levelProbability < 1) {
      return issueAt('samples', `must be at least ${Math.ceil(1 / levelProbability)}, so that each level keeps a path`);
    }
    return checkMemory(samples, 2 * (NUMBERS_PER_PATH + levelProbability * (steps * drivers + NUMBERS_PER_SEED)));
  },

  run(problem, spec, random) {
    const sampler = new LevelSampler(problem.with({ crossings: 'sampled' }), spec, random);
    const maxLevels = (2 * LEAST_LOG_CHANCE) / log(spec.levelProbability);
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
    return outcomeOf(population, exp(logChance), levels);
  },
});

/** Draws each level's population, by moves whose widths follow their acceptance rates. */
class LevelSampler {
  acceptanceRate: number | null = null;
  private readonly moves: AdaptiveMove[];
  private readonly samples: number;
  private readonly chains: Chains;
  /** The two take turns: one holds the seeds from which the other grows. */
  private readonly populations: Population[];

  constructor(
    problem: Problem,
    { samples, levelProbability }: z.output<typeof schema>,
    private readonly random: Random,
  ) {
    const seeds = Math.min(Math.round(samples * levelProbability), samples - 1);
    this.samples = samples;
    this.moves = movesFor(problem.steps);
    this.chains = new Chains(problem, random);
    this.populations = [0, 1].map(() => new Population(samples, seeds, problem.steps * problem.drivers));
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

function outcomeOf(population: Population, levelChance: number, levels: Level[]): Outcome {
  const payments = population.paymentsByAncestor();
  const scale = (levelChance * payments.count) / population.size;
  const ancestors = payments.effectiveCount;
  const collapsed = levels.length > 1 && ancestors < FEW_ANCESTORS;
  return {
    estimate: scale * payments.mean,
    stdError: population.hits > 0 ? scale * payments.stdError : null,
    degreesOfFreedom: ancestors,
    probability: (levelChance * population.paying) / population.size,
    diagnostics: { levels: thinned(levels), ancestors },
    warnings: population.hits === 0 ? [noHits] : collapsed ? [collapsedAncestry('more samples')] : [],
  };
}
