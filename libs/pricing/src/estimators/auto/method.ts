// Chooses how to price a problem. Pilots measure the efficiency of each method that applies, which is 1 ÷ the relative
// second moment of one path, and the one that gives the most for its cost is taken.
import type { Random } from '@tailrun/kernels';
import { corridor } from '../../capabilities/conditioning';
import { LEAST_EFFICIENCY, tuneCrossEntropy, type Tuning } from '../../importance/cross-entropy';
import type { Problem } from '../../problem/problem';
import { conditioned } from '../../sampling/conditioning';
import { frozenPaths } from '../../sampling/frozen-paths';
import type { Outcome } from '../../sampling/outcome';
import { LEAST_RANDOMISED_SAMPLES, randomisedEstimate } from '../../sampling/randomised';
import { Particles, type Passage } from '../smc/particles';
import { LEAST_PARTICLES, PARTICLE_COST, smc, survivalEstimate } from '../smc/smc';
import { pilotGridOf } from './coarse-grid';
import { frozenChains, frozenParticles } from './frozen';
import { priceWithRemainder } from './remainder';

const PILOT_PARTICLES = 256;
/** At this efficiency, and with this share of the survivors paying, the particles need no tilt to find the payoff. */
const HEALTHY = { efficiency: 0.05, payingShare: 0.2 };
/**
 * Particles pay for their cost where fewer paths than this survive. Where the payoff is unbounded much of the variance
 * is its own, which a tilt removes and they do not.
 */
const LOW_SURVIVAL = { bounded: 0.5, unbounded: 0.1 };
/** On paths of at most so many normals, each level of subset simulation has all of `samples`. On long ones it has a quarter. */
const SHORT_PATH = 64;
/** The most normals in one of its levels, which bounds its memory. */
const SUBSET_NORMALS = 1e8;
/** Past this, populations gain little from growing, and leave the cache. */
const MOST_PARTICLES = 1 << 22;

export interface Method {
  name: string;
  reason: string;
  diagnostics: Record<string, unknown>;
  /** The fewest steps of a grid on which it can also run. */
  fewestSteps: number;
  /** Of one path, if the method draws independent ones. More of them then make up for a low one. */
  efficiency?: number;
  /** Prices the problem it was chosen for, or that problem on another grid, for the cost of `samples` plain paths. */
  run(problem: Problem, samples: number): Outcome;
}

export function chooseMethod(problem: Problem, random: Random): Method {
  const pilotGrid = pilotGridOf(problem);
  const particles =
    pilotGrid.steps > 1 && !smc.lacks?.(pilotGrid)
      ? new Particles(pilotGrid, PILOT_PARTICLES, random).pass()
      : undefined;
  if (particles && cannotBeBeaten(pilotGrid, particles)) return bySurvival('Most paths are knocked out', random);

  const tuning = tuneCrossEntropy(pilotGrid, random, { conditions: true });
  const particleEfficiency = particles?.efficiency ?? 0;
  // Subset simulation manages about that efficiency on a very rare event, whatever its shape.
  if (Math.max(particleEfficiency, tuning.efficiency) < LEAST_EFFICIENCY) return byChains(tuning, random);
  if (particleEfficiency / PARTICLE_COST > tuning.efficiency)
    return bySurvival('In the pilots it beat the best tilt', random);
  return byTilt(tuning, random);
}

/**
 * Where the spot is the model's whole state, the lattice that drives the sorted particles leaves far less variance than
 * their efficiency shows, and less than any tilt.
 */
function cannotBeBeaten({ dynamics, contract }: Problem, { survival, probability, efficiency }: Passage): boolean {
  return (
    dynamics.initialState.length === 0 &&
    survival < LOW_SURVIVAL[contract.unbounded ? 'unbounded' : 'bounded'] &&
    probability > HEALTHY.payingShare * survival &&
    efficiency > HEALTHY.efficiency
  );
}

function byChains({ proposal, fewestSteps }: Tuning, random: Random): Method {
  return {
    name: 'subset',
    reason:
      'The pilots found no tilt that covers all paying paths, so Markov chains search for the rest level by level.',
    diagnostics: {},
    fewestSteps: proposal ? fewestSteps : 1,
    run(problem, samples) {
      const normals = problem.steps * problem.drivers;
      const wanted = samples * Math.min(Math.max(SHORT_PATH / normals, 1 / 4), 1);
      const population = Math.ceil(Math.max(Math.min(wanted, SUBSET_NORMALS / normals), LEAST_PARTICLES));
      return {
        ...priceWithRemainder(problem, proposal, population, random),
        frozen: frozenChains(population, proposal),
      };
    },
  };
}

function bySurvival(why: string, random: Random): Method {
  return {
    name: 'smc',
    reason: `${why}, so each step is drawn given that it survives.`,
    diagnostics: {},
    fewestSteps: 1,
    run(problem, samples) {
      const particles = Math.min(Math.max(samples / particleCost(problem), LEAST_PARTICLES), MOST_PARTICLES);
      return { ...survivalEstimate(problem, particles, random), frozen: frozenParticles(particles) };
    },
  };
}

/** In plain paths, as measured. Sorting and resampling weigh less beside the longer step of a model with a state. */
function particleCost({ dynamics }: Problem): number {
  return dynamics.initialState.length === 0 ? PARTICLE_COST : 2.5;
}

function byTilt({ proposal, efficiency, regions, diagnostics, fewestSteps }: Tuning, random: Random): Method {
  return {
    name: proposal ? 'cross-entropy + qmc' : 'qmc',
    reason: reasonFor(regions),
    diagnostics,
    fewestSteps,
    efficiency,
    run(grid, samples) {
      const paths = Math.max(Math.round(samples), LEAST_RANDOMISED_SAMPLES);
      const frozen = frozenPaths(paths, { quasiRandom: true, proposal, prepare: conditioned });
      const dropsKnockedOut = grid.find(corridor) !== undefined;
      const sampling = { fine: conditioned(grid), proposal, shortcuts: dropsKnockedOut };
      return { ...randomisedEstimate(sampling, paths, random), frozen };
    },
  };
}

function reasonFor(regions: number): string {
  if (regions > 1) return `The price comes from ${regions} regions, so quasi-random paths are tilted towards each.`;
  if (regions === 1) return 'The price comes from one region, so quasi-random paths are tilted towards it.';
  return 'No tilt improved on the pilot, so the quasi-random paths are left as they are.';
}
