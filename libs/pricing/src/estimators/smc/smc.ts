// Sequential Monte Carlo for knock-outs. Each step is drawn given that it survives, and weighted by that chance
// (Glasserman and Staum 2001). The particles are sorted and driven by a lattice (L'Ecuyer, Lécot and Tuffin 2008).
import type { Random } from '@tailrun/kernels';
import { z } from 'zod';
import { corridor, gaussianStep, risingStep } from '../../capabilities/conditioning';
import * as field from '../../fields';
import type { Problem } from '../../problem/problem';
import { Moments } from '../../sampling/moments';
import type { Outcome } from '../../sampling/outcome';
import { noHits } from '../../sampling/tally';
import type { Warning } from '../../warning';
import { defineEstimator, needing } from '../definition';
import { checkMemory } from '../populations';
import { Particles } from './particles';

/** The error comes from this many independent populations. */
const POPULATIONS = 8;
export const LEAST_PARTICLES = 2 * POPULATIONS;
/** The cost of a particle's step, in plain ones. */
export const PARTICLE_COST = 8;
const NUMBERS_PER_PARTICLE = 24;

const unevenPopulations: Warning = {
  code: 'heavy-weights',
  message: "A few particles carry most of the mean, so a run's interval is too narrow.",
};

export const smc = defineEstimator({
  schema: z.strictObject({ type: z.literal('smc'), samples: field.samples(8192, LEAST_PARTICLES) }),
  lacks: (problem) => needing(corridor, problem.find(risingStep) ? risingStep : gaussianStep)(problem),
  check: ({ samples }) => checkMemory(samples, NUMBERS_PER_PARTICLE / POPULATIONS),
  roughCost: ({ samples }, problem) => PARTICLE_COST * samples * problem.steps,
  run: (problem, { samples }, random) => survivalEstimate(problem, samples, random),
});

export function survivalEstimate(problem: Problem, samples: number, random: Random): Outcome {
  const size = Math.ceil(samples / POPULATIONS);
  const particles = new Particles(problem, size, random);
  const [estimates, probabilities, survivals] = [new Moments(), new Moments(), new Moments()];
  for (let population = 0; population < POPULATIONS; population++) {
    const { estimate, probability, survival } = particles.pass();
    estimates.add(estimate);
    probabilities.add(probability);
    survivals.add(survival);
  }
  const paid = estimates.mean !== 0;
  const uneven = estimates.effectiveCount < 0.75 * POPULATIONS;
  return {
    estimate: estimates.mean,
    stdError: paid ? estimates.stdError : null,
    degreesOfFreedom: POPULATIONS - 1,
    probability: probabilities.mean,
    diagnostics: { populations: POPULATIONS, particles: size, survival: survivals.mean },
    warnings: !paid ? [noHits] : uneven ? [unevenPopulations] : [],
  };
}
