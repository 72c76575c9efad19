import { simd } from '@tailrun/kernels';
import type { Problem } from '../../problem/problem';
import type { Tilting } from '../../problem/tilting';
import { sumOfSquares } from '../../vectors';

/**
 * The tilt is a drift of each driver's Brownian motion, in proportion to the path's volatility. For Heston's model
 * that is the form of the best exponential change of measure, which a constant drift is not.
 */
export function driftTilting({ market, dynamics, grid }: Problem): Tilting {
  const { drivers } = dynamics;
  return {
    dimensions: drivers,
    cumulant: (tilt) => sumOfSquares(tilt) / 2,
    fit: (meanGain) => [...meanGain],

    towards(signs, deviations) {
      const direction = Array.from({ length: drivers }, (_, driver) =>
        market.assets.reduce((sum, { loadings }, asset) => sum + signs[asset] * (loadings[driver] ?? 0), 0),
      );
      const length = Math.sqrt(sumOfSquares(direction) * grid.maturity);
      return direction.map((x) => (length > 0 ? (x * deviations) / length : 0));
    },

    step(block, tilt, gain, exposure) {
      const { count, normals, scratch } = block;
      const [scale] = scratch;
      if (dynamics.volatilityScale) dynamics.volatilityScale(block, scale);
      else simd.fill(count, scale, Math.sqrt(grid.dt));
      for (let driver = 0; driver < drivers; driver++)
        simd.tiltNormals(count, normals[driver], gain[driver], tilt[driver], scale);
      simd.addProduct(count, exposure, scale, scale);
      dynamics.step(block);
    },
  };
}
