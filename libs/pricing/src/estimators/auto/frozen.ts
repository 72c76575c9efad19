// The methods whose paths interact, frozen for the Greeks.
import { withArena } from '@tailrun/kernels';
import type { Fittable } from '../../importance/pilot';
import type { FrozenMethod } from '../../sampling/frozen';
import type { Proposal } from '../../sampling/measure';
import { Particles } from '../smc/particles';
import { priceWithRemainder } from './remainder';

/** Few, since a population gains more than in proportion from its size. */
const POPULATIONS = 8;
/** Smaller populations would often die out. */
const LEAST = { particles: 32, chains: 200 };

export function frozenParticles(particles: number): FrozenMethod {
  return {
    samples: particles,
    replicates: POPULATIONS,
    replicate(problem, sizes, random) {
      const population = new Particles(problem, Math.max(sizes[0], LEAST.particles), random);
      return sizes.map(() => population.pass().estimate);
    },
  };
}

export function frozenChains(population: number, proposal: Proposal<Fittable> | undefined): FrozenMethod {
  return {
    samples: population,
    replicates: POPULATIONS,
    // The chains draw more numbers on one problem than on another, so each replicate has a stream of its own.
    replicate: (problem, sizes, random) =>
      sizes.map((size) =>
        withArena(() => priceWithRemainder(problem, proposal, Math.max(size, LEAST.chains), random.fork()).estimate),
      ),
  };
}
