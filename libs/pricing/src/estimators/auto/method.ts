// Chooses how to price a problem, from what it offers and from pilots.
import type { Random } from '@tailrun/kernels';
import { efficiencyOf, tuneCrossEntropy, type Tuning } from '../../importance/cross-entropy';
import type { Problem } from '../../problem/problem';
import type { Outcome } from '../../sampling/outcome';
import { randomisedEstimate } from '../../sampling/randomised';
import { Sampler } from '../../sampling/sampler';
import { Particles } from '../smc/particles';
import { LEAST_PARTICLES, PARTICLE_COST, smc, survivalEstimate } from '../smc/smc';
import { subset } from '../subset';

const PILOT_PARTICLES = 256;
/** At this efficiency, and with this share of the survivors paying, the particles need no tilt to find the payoff. */
const HEALTHY = { efficiency: 0.05, payingShare: 0.2 };
/**
 * Conditioning pays for its cost where fewer paths than this survive. Where the payoff is unbounded much of the variance
 * is its own, which a tilt removes and conditioning does not.
 */
const LOW_SURVIVAL = { bounded: 0.5, unbounded: 0.1 };
/** About what subset simulation manages on a very rare event, whatever its shape. */
const SUBSET_EFFICIENCY = 3e-4;
/** Enough to show that efficiency, which a round of tuning is too small for. */
const TRIAL_PATHS = 20_000;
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
  const tiltEfficiency = efficiencyOfTilt(problem, tuning, random);
  if (Math.max(particleEfficiency, tiltEfficiency) < SUBSET_EFFICIENCY) return chained(random);
  // A particle costs several paths. Where the lattice drives every normal, it wins that back.
  const particleCost = problem.drivers === 1 ? 1 : PARTICLE_COST;
  if (particleEfficiency / particleCost > tiltEfficiency)
    return conditioned('In the pilots it beat the best tilt', random);
  return tilted(tuning, random);
}

/** A tilt that looked useless while it was tuned gets a larger trial, since the alternative is far less precise. */
function efficiencyOfTilt(problem: Problem, { proposal, efficiency }: Tuning, random: Random): number {
  if (efficiency >= SUBSET_EFFICIENCY || !proposal) return efficiency;
  return efficiencyOf(new Sampler({ fine: problem, proposal }, random).tally(TRIAL_PATHS).payoffs);
}

function chained(random: Random): Method {
  return {
    name: 'subset',
    reason: 'The pilots found no tilt under which paths pay, so Markov chains search for them level by level.',
    diagnostics: {},
    fewestSteps: 1,
    run(problem, samples) {
      const affordable = SUBSET_NORMALS / (problem.steps * problem.drivers);
      const population = Math.ceil(Math.max(Math.min(samples / 4, affordable), LEAST_PARTICLES));
      return subset.run(problem, subset.schema.parse({ type: 'subset', samples: population }), random);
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

function tilted({ proposal, diagnostics, fewestSteps }: Tuning, random: Random): Method {
  return {
    name: proposal ? 'cross-entropy + qmc' : 'qmc',
    reason: reasonFor(proposal?.mixture.length ?? 0),
    diagnostics,
    fewestSteps,
    run: (fine, samples) => randomisedEstimate({ fine, proposal }, samples, random),
  };
}

function reasonFor(regions: number): string {
  if (regions > 1) return `The price comes from ${regions} regions, so quasi-random paths are tilted towards each.`;
  if (regions === 1) return 'The price comes from one region, so quasi-random paths are tilted towards it.';
  return 'No tilt improved on the pilot, so the quasi-random paths are left as they are.';
}
