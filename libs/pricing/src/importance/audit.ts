// Checks a proposal against paying paths that it had no part in finding: the last level of a small subset simulation.
// Paths drawn in proportion to their part in the price have a mean term of M₂ ÷ price, where M₂ is the estimate's
// second moment. The proposal's own paths understate M₂ by all that they never visit, and these do not.
import { exp, withArena, type Random } from '@tailrun/kernels';
import type { Problem } from '../problem/problem';
import type { Component } from '../sampling/measure';
import { ascendLevels } from '../sampling/subset/levels';
import { sumOver } from '../vectors';
import type { Pilot } from './pilot';

/** A path is missed if its term is this many times the price: one draw of it would move a default run by 3%. */
const MISSED_TERM = 1000;
const LEVEL_PROBABILITY = 0.25;
/** In one level, which bounds its memory. Paths too long for a level of the least size go without an audit. */
const MAX_NORMALS = 1e7;
const LEAST_PATHS = 64;

export interface Audit {
  /** 1 ÷ one path's relative second moment, by this evidence. */
  efficiency: number;
  /** The normals of the paying paths that the proposal would hardly ever draw, the least likely first. */
  missed: Float64Array[];
}

/** A paying path. */
interface Evidence {
  normals: Float64Array;
  /** Of its payoff. */
  size: number;
}

/** A quarter of `samples` paths that pay, or of fewer if they are hard to find. */
export function independentPayingPaths(problem: Problem, samples: number, random: Random): Evidence[] {
  const affordable = Math.floor(MAX_NORMALS / (problem.steps * problem.drivers));
  if (affordable < LEAST_PATHS) return [];
  return withArena(() => {
    const sizes = { samples: Math.min(samples, affordable), levelProbability: LEVEL_PROBABILITY };
    return ascendLevels(problem, sizes, random)
      .population.payingSeeds()
      .map(({ normals, payoff }) => ({ normals: normals.slice(), size: Math.abs(payoff) }));
  });
}

/** `price` and `efficiency` are what the proposal's own paths show. */
export function audit(
  pilot: Pilot,
  mixture: readonly Component[],
  evidence: Evidence[],
  { price, efficiency }: { price: number; efficiency: number },
): Audit {
  if (evidence.length === 0) return { efficiency, missed: [] };
  if (!(price > 0)) return { efficiency: 0, missed: evidence.map(({ normals }) => normals) };
  pilot.replay(evidence.map(({ normals }) => normals));
  pilot.reweigh(mixture);
  const paths = evidence.map((path, i) => ({ ...path, term: (pilot.sizes[i] * exp(pilot.logWeights[i])) / price }));
  const meanTerm = sumOver(paths, ({ size, term }) => size * term) / sumOver(paths, ({ size }) => size);
  const missed = paths.filter(({ term }) => term > MISSED_TERM).sort((a, b) => b.term - a.term);
  return {
    efficiency: meanTerm > 0 ? Math.min(efficiency, 1 / meanTerm) : efficiency,
    missed: missed.map(({ normals }) => normals),
  };
}
