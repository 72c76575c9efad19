// A method with its tuning frozen, so that it can price problems near the one that it was tuned for.
import type { Random } from '@tailrun/kernels';
import type { Problem } from '../problem/problem';
import type { Proposal } from './measure';
import { independentNormals, type NoiseSource } from './noise';
import { Sampler } from './sampler';
import { SobolBridge } from './sobol-bridge';

export interface FrozenMethod {
  /** What the price took, in the unit of `sizes` below. */
  samples: number;
  /** Among how many independent estimates to divide that. */
  replicates: number;
  /** One estimate of each size. Calls on equal streams use common random numbers. */
  replicate(problem: Problem, sizes: readonly number[], random: Random): number[];
  /** If it averages over paths that do not interact. */
  paths?: PathSampling;
}

export interface PathSampling {
  quasiRandom: boolean;
  proposal?: Proposal;
  /** The problem as it is simulated. */
  prepare?(problem: Problem): Problem;
}

const PATH_REPLICATES = 16;

export function frozenPaths(samples: number, paths: PathSampling): FrozenMethod {
  return {
    samples,
    replicates: PATH_REPLICATES,
    paths,
    replicate(problem, sizes, random) {
      const sampler = new Sampler({ fine: paths.prepare?.(problem) ?? problem, proposal: paths.proposal }, random);
      const freshNoise = noiseFor(sampler.problem, paths, random);
      return sizes.map((size) => sampler.tally(size, freshNoise()).payoffs.mean);
    },
  };
}

/** Each call gives noise that is independent of all before it. */
export function noiseFor(problem: Problem, { quasiRandom }: PathSampling, random: Random): () => NoiseSource {
  if (!quasiRandom) return () => independentNormals(random);
  const sequence = new SobolBridge(problem, random);
  return () => {
    sequence.randomise();
    return sequence;
  };
}
