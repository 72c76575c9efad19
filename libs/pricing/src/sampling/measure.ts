import { simd, type Column } from '@tailrun/kernels';

/**
 * Writes log(the model's density ÷ a mixture's) at each path. Each of `logRatios` holds a component's
 * log(share × its density ÷ the model's), and is overwritten.
 */
export function writeMixtureLogWeights(
  count: number,
  out: Column,
  logRatios: readonly Column[],
  scratch: Column,
): void {
  if (logRatios.length === 1) return simd.affine(count, out, logRatios[0], -1, 0);

  // Taking out the largest keeps the exponentials in range.
  const largest = scratch;
  simd.copy(count, largest, logRatios[0]);
  for (const logRatio of logRatios) simd.maximum(count, largest, largest, logRatio);
  simd.fill(count, out, 0);
  for (const logRatio of logRatios) {
    simd.addScaled(count, logRatio, largest, -1);
    simd.addExponentials(count, out, logRatio, 1);
  }
  simd.logarithms(count, out, out);
  simd.combine(count, out, out, -1, largest, -1);
}
