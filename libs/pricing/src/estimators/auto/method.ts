// Chooses how to price a problem, from what it offers and from pilots.
import type { Random } from '@tailrun/kernels';
import { LEAST_EFFICIENCY, tuneCrossEntropy, type Tuning } from '../../importance/cross-entropy';
import type { Problem } from '../../problem/problem';
import type { Outcome } from '../../sampling/outcome';
import { randomisedEstimate } from '../../sampling/randomised';
import { Particles } from '../smc/particles';
import { LEAST_PARTICLES, PARTICLE_COST, smc, survivalEstimate } from '../smc/smc';
import { priceWithRemainder } from './remainder';

const PILOT_PARTICLES = 256;
/** At this efficiency, and with this share of the survivors paying, the particles need no tilt to find the payoff. */
const HEALTHY = { efficiency: 0.05, payingShare: 0.2 };
/**
 * Conditioning pays for its cost where fewer paths than this survive. Where the payoff is unbounded much of the variance
 * is its own, which a tilt removes and conditioning does not.
 */
const LOW_SURVIVAL = { bounded: 0.5, unbounded: 0.1 };
/** A tilt below this efficiency draws more paths, up to so many times, since an interval needs enough effective ones. */
const TOP_UP = { efficiency: 0.04, most: 4 };
/** On paths of at most so many normals, each of its levels has all of `samples`. On long ones it has a quarter. */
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
  /** Prices the problem it was chosen for, or that problem on another grid, for the cost of `samples` plain paths. */
  run(problem: Problem, samples: number): Outcome;
}

export function chooseMethod(problem: Problem, random: Random): Method {
  const conditionable = problem.steps > 1 && !smc.lacks?.(problem);
  const particles = conditionable ? new Particles(problem, PILOT_PARTICLES, random).pass() : undefined;
  const lowSurvival = LOW_SURVIVAL[problem.contract.unbounded ? 'unbounded' : 'bounded'];
  const particleEfficiency = particles && particles.survival < lowSurvival ? particles.efficiency : 0;
  const survivorsPay = particles && particles.probability > HEALTHY.payingShare * particles.survival;
  if (survivorsPay && particleEfficiency > HEALTHY.efficiency) return conditioned('Most paths are knocked out', random);

  const tuning = tuneCrossEntropy(problem, random);
  // Subset simulation manages about that efficiency on a very rare event, whatever its shape.
  if (Math.max(particleEfficiency, tuning.efficiency) < LEAST_EFFICIENCY) return chained(tuning, random);
  // A particle costs several paths. Where the lattice drives every normal, it wins that back.
  const particleCost = problem.drivers === 1 ? 1 : PARTICLE_COST;
  if (particleEfficiency / particleCost > tuning.efficiency)
    return conditioned('In the pilots it beat the best tilt', random);
  return tilted(tuning, random);
}

function chained({ proposal, fewestSteps }: Tuning, random: Random): Method {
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
      return priceWithRemainder(problem, proposal, population, random);
    },
  };
}

function conditioned(why: string, random: Random): Method {
  return {
    name: 'smc',
    reason: `${why}, so each step is drawn given that it survives.`,
    diagnostics: {},
    fewestSteps: 1,
    run: (problem, samples) =>
      survivalEstimate(problem, Math.min(Math.max(samples / PARTICLE_COST, LEAST_PARTICLES), MOST_PARTICLES), random),
  };
}

function tilted({ proposal, efficiency, diagnostics, fewestSteps }: Tuning, random: Random): Method {
  const multiple = Math.min(Math.max(TOP_UP.efficiency / efficiency, 1), TOP_UP.most);
  return {
    name: proposal ? 'cross-entropy + qmc' : 'qmc',
    reason: reasonFor(diagnostics.componentShares.length),
    diagnostics,
    fewestSteps,
    run: (fine, samples) => randomisedEstimate({ fine, proposal }, Math.round(multiple * samples), random),
  };
}

function reasonFor(regions: number): string {
  if (regions > 1) return `The price comes from ${regions} regions, so quasi-random paths are tilted towards each.`;
  if (regions === 1) return 'The price comes from one region, so quasi-random paths are tilted towards it.';
  return 'No tilt improved on the pilot, so the quasi-random paths are left as they are.';
}
