// Chooses how to price a problem, from what it offers and from pilots.
import type { Random } from '@tailrun/kernels';
import type { Problem } from '../../problem/problem';
import { randomisedEstimate } from '../../sampling/randomised';
import { describeProposal, proposalPaths } from '../cross-entropy/sample';
import { tuneProposal, type Proposal } from '../cross-entropy/tune';
import type { Outcome } from '../definition';
import { Particles, corridorOf } from '../smc/particles';
import { LEAST_PARTICLES, PARTICLE_COST, survivalEstimate } from '../smc/smc';

const PILOT_PARTICLES = 256;
/** At this efficiency the particles need no tilt to find the payoff. */
const HEALTHY_EFFICIENCY = 0.05;
/** Where more paths than this survive, conditioning pays for its cost only if the lattice drives every normal. */
const RARE_SURVIVAL = 0.1;
/** Below this many steps a tilted quasi-random path is the cheaper way even then. */
const MANY_STEPS = 8;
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
  const corridor = corridorOf(problem);
  if (!corridor || problem.steps === 1) return tilted(problem, tuneProposal(problem, random), random);

  const { survival, efficiency } = new Particles(problem, corridor, PILOT_PARTICLES, random).pass();
  const allOnLattice = problem.drivers === 1 && problem.grid.dates === problem.steps && problem.steps >= MANY_STEPS;
  const rare = survival < RARE_SURVIVAL;
  if (efficiency > HEALTHY_EFFICIENCY && rare) return conditioned('Few paths escape the barriers', random);
  if (efficiency > HEALTHY_EFFICIENCY && allOnLattice)
    return conditioned('A knock-out with one driver suits a lattice', random);

  const proposal = tuneProposal(problem, random);
  const survivalWins = rare && efficiency / (allOnLattice ? 1 : PARTICLE_COST) > proposal.efficiency;
  return survivalWins ? conditioned('In the pilots it beat the best tilt', random) : tilted(problem, proposal, random);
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

function tilted(tunedOn: Problem, proposal: Proposal, random: Random): Method {
  return {
    name: proposal.mixture.length > 0 ? 'cross-entropy + qmc' : 'qmc',
    reason: reasonFor(proposal),
    diagnostics: describeProposal(proposal, tunedOn),
    fewestSteps: proposal.layout.stretches,
    run: (problem, samples) => randomisedEstimate(problem, samples, random, proposalPaths(problem, proposal)),
  };
}

function reasonFor({ mixture, efficiency }: Proposal): string {
  if (mixture.length > 1)
    return `The price comes from ${mixture.length} regions, so quasi-random paths are tilted towards each.`;
  if (mixture.length === 1) return 'The price comes from one region, so quasi-random paths are tilted towards it.';
  return efficiency > 0
    ? 'No tilt improved on the pilot, so the quasi-random paths are left as they are.'
    : 'The pilot found no tilt under which paths pay.';
}
