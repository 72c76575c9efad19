// A Brownian drift that also depends on the state. The drift of no variance is σ²·∂ log(value)/∂x (Doob's h-transform).
// Given a feature φ that approximates its effect on a step, the spot's noise w = ℓ·z is shifted by a further c·φ.
import { columns, simd } from '@tailrun/kernels';
import { brownianDrivers } from '../../capabilities/tilting';
import { BLOCK_SIZE } from '../../problem/block';
import type { Problem } from '../../problem/problem';
import { dot, plus } from '../../vectors';
import { brownianDrift, scaleOf } from './brownian-drift';
import type { Feature } from './doob-features';
import type { NormalTilt } from './normal-tilt';

/** Doob's own strength. A fit can exceed it, to make up for what the plain drift lacks, but that leaves heavy weights. */
const MAX_STRENGTH = 1;

/** Its parameters are the plain drift's and c. Its further statistics are Σ s·φ, Σ φ·w and Σ φ². */
export function doobDrift(problem: Problem, writeFeature: Feature): NormalTilt {
  const plain = brownianDrift(problem);
  const [asset] = problem.model.assets;
  const drivers = brownianDrivers(problem);
  const loadings = drivers.map((driver) => asset.loadings[driver] ?? 0);
  const writeScale = scaleOf(problem);
  const [scale, feature, shift, noise] = columns(4, BLOCK_SIZE);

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
        const { count, normals } = block;
        writeScale(block, step, scale);
        writeFeature(block, step, scale, feature);
        simd.multiply(count, shift, strength, feature);
        simd.fill(count, noise, 0);
        for (let i = 0; i < drivers.length; i++) {
          const normal = normals[drivers[i]];
          simd.addScaled(count, normal, shift, loadings[i]);
          simd.tiltNormals(count, normal, sums[i], parameters[i], scale);
          simd.addScaled(count, noise, normal, loadings[i]);
        }
        simd.addProduct(count, variation, scale, scale);
        simd.addProduct(count, overlap, feature, scale);
        simd.addProduct(count, response, feature, noise);
        simd.addProduct(count, squares, feature, feature);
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
      const meanFeature = overlap / means[0] || 0;
      const fitted = (response - overlap * dot(drifts, loadings)) / (squares - overlap * meanFeature) || 0;
      const strength = Math.min(Math.max(fitted, -MAX_STRENGTH), MAX_STRENGTH);
      return [...plus(drifts, loadings, -strength * meanFeature), strength];
    },
  };
}
