import type { Random } from '@tailrun/kernels';
import type { Problem } from '../problem/problem';
import type { FrozenMethod, PathSampling } from './frozen';
import { independentNormals, type NoiseSource } from './noise';
import { Sampler } from './sampler';
import { SobolBridge } from './sobol-bridge';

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
