import type { Random } from '@tailrun/kernels';
import type { NormalSource } from '../problem/problem';

export function independentNormals(random: Random): NormalSource {
  return {
    fill({ count, normals }) {
      for (const normal of normals) random.normals(count, normal);
    },
  };
}
