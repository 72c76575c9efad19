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

/** The normals of given paths, each listed step by step. A path may hold more drivers than a block takes. */
export function replayedNormals(paths: readonly ArrayLike<number>[], steps: number): NoiseSource {
  let [first, next] = [0, 0];
  return {
    state: [],
    fill({ count, normals }, { index }) {
      if (index === 0) [first, next] = [next, next + count];
      for (let i = 0; i < count; i++) {
        const path = paths[first + i];
        const start = (index * path.length) / steps;
        for (let driver = 0; driver < normals.length; driver++) normals[driver][i] = path[start + driver];
      }
    },
  };
}
