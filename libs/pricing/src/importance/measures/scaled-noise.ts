// Adds a scale s to a drift m, so that a path's n normals are N(m, s²). A ball in many dimensions needs that, as does
// the outside of one. With L = ⟨m, z⟩ − ‖m‖²/2 the drift's own log density,
//
//   log dQ/dP = L/s² + (1 − 1/s²)·‖z‖²/2 − n·log s.
import { column, log, simd } from '@tailrun/kernels';
import { BLOCK_SIZE } from '../../problem/block';
import type { Transition } from '../../problem/model';
import type { Problem } from '../../problem/problem';
import type { Component, LogDensity } from '../../sampling/measure';
import { scaled } from '../../vectors';

/** A scale is used only where it brings the paths this much closer, as a Kullback–Leibler divergence. */
const WORTHWHILE_DIVERGENCE = 0.2;
const LEAST_PATHS = 5;
/** A scale below 1/√2 alone gives weights of infinite variance, so some of its paths go wider or unscaled. */
const SHARES = { fitted: 0.6, wider: 0.25, unscaled: 0.15 };

export class ScaledNoise {
  readonly scale = column(BLOCK_SIZE);
  /** ‖z‖² */
  readonly squares = column(BLOCK_SIZE);
  private readonly drivers: number;
  private readonly normals: number;

  constructor({ dynamics, steps }: Problem) {
    this.drivers = dynamics.drivers;
    this.normals = steps * dynamics.drivers;
  }

  /** ‖z‖² is then about three of its standard deviations above its mean. */
  get wide(): number {
    return 1 + 2 / Math.sqrt(this.normals);
  }

  around(drift: Transition): Transition {
    return (block, step) => {
      const { count, normals } = block;
      for (let d = 0; d < this.drivers; d++) simd.multiply(count, normals[d], normals[d], this.scale);
      drift(block, step);
      for (let d = 0; d < this.drivers; d++) simd.addProduct(count, this.squares, normals[d], normals[d]);
    };
  }

  logDensity({ slopes }: LogDensity, scale: number): LogDensity {
    const precision = 1 / (scale * scale);
    return { constant: -this.normals * log(scale), slopes: [...scaled(slopes, precision), (1 - precision) / 2] };
  }

  /**
   * From the means of ‖z‖² and of L over so many paths. A narrow fit is widened by 2/n, since it has not seen the tails
   * that it cuts off, and by 2/paths, since their own mean lies closer to few paths than the true one does.
   */
  fit(meanSquares: number, meanLogDensity: number, paths: number): number {
    const fitted = (meanSquares - 2 * meanLogDensity) / this.normals;
    if (paths < LEAST_PATHS || !(fitted > 0)) return 1;
    const variance = fitted < 1 ? Math.min(fitted * (1 + 2 / this.normals + 2 / paths), 1) : fitted;
    const divergence = (this.normals * (variance - 1 - log(variance))) / 2;
    return divergence > WORTHWHILE_DIVERGENCE ? Math.sqrt(variance) : 1;
  }

  /** The scale is a component's last parameter. */
  defensive({ parameters, share }: Component): Component[] {
    const scale = parameters[parameters.length - 1];
    if (scale >= 1) return [{ parameters, share }];
    return [
      { parameters, share: share * SHARES.fitted },
      { parameters: parameters.with(-1, Math.min(scale * this.wide, 1)), share: share * SHARES.wider },
      { parameters: parameters.with(-1, 1), share: share * SHARES.unscaled },
    ];
  }
}
