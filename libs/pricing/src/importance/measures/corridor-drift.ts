// A Brownian drift that also keeps a path off a knock-out's barriers. The drift of no variance is σ²·∂ log(value)/∂x
// (Doob's h-transform). Near a barrier the value is in proportion to the distance d, so that drift is σ²/d. The spot's
// noise w = ℓ·z is therefore shifted by a further c·φ, where φ = σ√dt × (1/d_lower − 1/d_upper).
import { columns, simd } from '@tailrun/kernels';
import type { Corridor } from '../../capabilities/conditioning';
import { brownianDrivers } from '../../capabilities/tilting';
import { BLOCK_SIZE } from '../../problem/block';
import type { Interval } from '../../problem/contract';
import type { Problem } from '../../problem/problem';
import { dot, plus } from '../../vectors';
import { brownianDrift, scaleOf } from './brownian-drift';
import type { NormalTilt } from './normal-tilt';

/**
 * Each distance is widened by this many deviations of the move up to the next date. From the barrier itself a surviving
 * step has the mean √(π/2) deviations, and this is 1 ÷ that.
 */
const MARGIN = 0.8;
/** Doob's own strength. A fit can exceed it, to make up for what the plain drift lacks, but that leaves heavy weights. */
const MAX_STRENGTH = 1;

/** Its parameters are the plain drift's and c. Its further statistics are Σ s·φ, Σ φ·w and Σ φ². */
export function corridorDrift(problem: Problem, corridor: Corridor): NormalTilt {
  const plain = brownianDrift(problem);
  const [asset] = problem.model.assets;
  const drivers = brownianDrivers(problem);
  const loadings = drivers.map((driver) => asset.loadings[driver] ?? 0);
  const writeScale = scaleOf(problem);
  const ahead = boundsAhead(problem, corridor);
  const [scale, repulsion, shift, noise] = columns(4, BLOCK_SIZE);

  return {
    parameters: plain.parameters + 1,
    statistics: plain.statistics + 3,
    settings: plain.settings,
    hastened: (parameters) => parameters,

    on(parameters, statistics) {
      const [variation, ...sums] = statistics;
      const strength = parameters[plain.parameters];
      const [overlap, response, squares] = statistics.slice(plain.statistics);
      return (block, step) => {
        const { count, normals, logReturns } = block;
        const { lower, upper, time } = ahead[step.index];
        const margin = MARGIN * Math.sqrt(time / step.dt);
        writeScale(block, step, scale);
        simd.barrierRepulsion(count, repulsion, logReturns[0], scale, asset.volatility, lower, upper, margin);
        simd.multiply(count, shift, strength, repulsion);
        simd.fill(count, noise, 0);
        for (let i = 0; i < drivers.length; i++) {
          const normal = normals[drivers[i]];
          simd.addScaled(count, normal, shift, loadings[i]);
          simd.tiltNormals(count, normal, sums[i], parameters[i], scale);
          simd.addScaled(count, noise, normal, loadings[i]);
        }
        simd.addProduct(count, variation, scale, scale);
        simd.addProduct(count, overlap, repulsion, scale);
        simd.addProduct(count, response, repulsion, noise);
        simd.addProduct(count, squares, repulsion, repulsion);
      };
    },

    slopes(parameters) {
      const [drifts, strength] = [parameters.slice(0, -1), parameters[plain.parameters]];
      return [...plain.slopes(drifts), -strength * dot(drifts, loadings), strength, (-strength * strength) / 2];
    },

    /** Least squares: c on what the plain drift alone leaves unexplained, and then the plain drift given c. */
    fit(means, paths) {
      const drifts = plain.fit(means.slice(0, plain.statistics), paths);
      const [overlap, response, squares] = means.slice(plain.statistics);
      const meanRepulsion = overlap / means[0] || 0;
      const fitted = (response - overlap * dot(drifts, loadings)) / (squares - overlap * meanRepulsion) || 0;
      const strength = Math.min(Math.max(fitted, 0), MAX_STRENGTH);
      return [...plus(drifts, loadings, -strength * meanRepulsion), strength];
    },
  };
}

/** For each step, the bounds that next apply and the time from its start until they do. */
function boundsAhead({ grid }: Problem, corridor: Corridor): (Interval & { time: number })[] {
  // The last step always has bounds.
  let next = { lower: 0, upper: 0, date: grid.maturity };
  const backwards = grid.steps.toReversed().map((step) => {
    const bounds = corridor.bounds(step);
    if (bounds) next = { ...bounds, date: step.end };
    return { lower: next.lower, upper: next.upper, time: next.date - step.start };
  });
  return backwards.reverse();
}
