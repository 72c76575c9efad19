import type { Random } from '@tailrun/kernels';
import type { Noise } from '../problem/problem';

export function independentNormals(random: Random): Noise {
  return {
    fill({ count, normals }) {
      for (const normal of normals) random.normals(count, normal);
    },
  };
}
