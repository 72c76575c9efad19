import type { Column, Random } from '@tailrun/kernels';
import type { Noise } from '../problem/problem';

/** Standard normals: pseudo-random, or from `SobolBridge`. */
export interface NoiseSource extends Noise {
  /** What it remembers of each path from step to step. */
  readonly state: readonly Column[];
}

export function independentNormals(random: Random): NoiseSource {
  return {
    state: [],
    fill({ count, normals }) {
      for (const normal of normals) random.normals(count, normal);
    },
  };
}
