// A drift of each Brownian driver, in proportion to the path's volatility. For Heston's model that is the form of the
// best exponential change of measure, which a constant drift is not. With s the path's scale, each normal z is shifted
// by θ·s, and the statistics are the quadratic variation Q = Σ s² and each driver's S = Σ s·z.
import { simd, type Column } from '@tailrun/kernels';
import { brownianDrivers, relativeVolatility } from '../../capabilities/tilting';
import type { Block } from '../../problem/block';
import type { Step } from '../../problem/grid';
import type { Problem } from '../../problem/problem';
import { scaled, sumOfSquares } from '../../vectors';
import type { NormalTilt } from './normal-tilt';

export function brownianDrift(problem: Problem): NormalTilt {
  const drivers = brownianDrivers(problem);
  const writeScale = scaleOf(problem);
  return {
    parameters: drivers.length,
    statistics: 1 + drivers.length,
    settings: (drifts) => drifts,
    on:
      (drifts, [variation, ...sums]) =>
      (block, step) => {
        const { count, normals } = block;
        const scale = block.scratch[0];
        writeScale(block, step, scale);
        for (let i = 0; i < drivers.length; i++)
          simd.tiltNormals(count, normals[drivers[i]], sums[i], drifts[i], scale);
        simd.addProduct(count, variation, scale, scale);
      },
    slopes: (drifts) => [-sumOfSquares(drifts) / 2, ...drifts],
    fit: ([variation, ...sums]) => scaled(sums, variation > 0 ? 1 / variation : 0),
    hastened: scaled,
  };
}

/** Writes √dt × each path's volatility ÷ the asset's. */
export function scaleOf(problem: Problem): (block: Block, step: Step, out: Column) => void {
  return problem.find(relativeVolatility) ?? (({ count }, { dt }, out) => simd.fill(count, out, Math.sqrt(dt)));
}
