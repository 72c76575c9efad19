import { simd } from '@tailrun/kernels';
import { relativeVolatility, type ExponentialFamily } from '../../capabilities/tilting';
import type { Problem } from '../../problem/problem';
import { sumOfSquares } from '../../vectors';

/**
 * The tilt is a drift of each driver's Brownian motion, in proportion to the path's volatility. For Heston's model
 * that is the form of the best exponential change of measure, which a constant drift is not.
 */
export function driftFamily(problem: Problem): ExponentialFamily {
  const { dynamics } = problem;
  const writeScale = problem.find(relativeVolatility);
  const { drivers } = dynamics;
  return {
    dimensions: drivers,
    cumulant: (tilt) => sumOfSquares(tilt) / 2,
    fit: (meanStatistic) => [...meanStatistic],

    step(block, step, tilt, statistic, variation) {
      const { count, normals, scratch } = block;
      const [scale] = scratch;
      if (writeScale) writeScale(block, step, scale);
      else simd.fill(count, scale, Math.sqrt(step.dt));
      for (let driver = 0; driver < drivers; driver++)
        simd.tiltNormals(count, normals[driver], statistic[driver], tilt[driver], scale);
      simd.addProduct(count, variation, scale, scale);
      dynamics.step(block, step);
    },
  };
}
