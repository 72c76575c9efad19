// A Black–Scholes path on the normals of the real one. Its options have closed forms whatever the model and scheme.
import { column, exp, normalCdf, simd, type Column } from '@tailrun/kernels';
import type { Underlying } from '../../capabilities/underlyings';
import { BLOCK_SIZE, type Block } from '../../problem/block';
import type { Step } from '../../problem/grid';
import type { Asset } from '../../problem/model';
import type { Problem } from '../../problem/problem';
import { dot, sumOfSquares } from '../../vectors';

/** A function of a path whose expectation is known. */
export interface Control {
  mean: number;
  /** For a block that has reached maturity. */
  write(block: Block, out: Column): void;
}

/** The logarithm of an underlying on the shadow path. It is linear in the normals, so Gaussian, and needs no state. */
export class Shadow {
  private readonly values = column(BLOCK_SIZE);
  private readonly mean: number;
  private readonly variance: number;
  /** By driver: what its Brownian motion adds to the weighted sum of the log returns. */
  private readonly loadings: number[];
  /** By step: √dt × how much of its move reaches the underlying. An average sees less of the later ones. */
  private readonly scales: number[];

  constructor(
    problem: Problem,
    private readonly underlying: Underlying,
  ) {
    const { model, dynamics, grid } = problem;
    const weighted = (value: (asset: Asset) => number): number => dot(underlying.weights, model.assets.map(value));
    const reach = grid.steps.map((step) => (underlying.averaged ? shareOfDatesLeft(problem, step) : 1));
    const drifts = grid.steps.map(
      ({ start, end, dt }) =>
        weighted(({ carry, volatility }) => carry(start, end) - (volatility * volatility) / 2) * dt,
    );
    this.loadings = Array.from({ length: dynamics.drivers }, (_, driver) =>
      weighted(({ loadings, volatility }) => (loadings[driver] ?? 0) * volatility),
    );
    this.scales = grid.steps.map(({ index, dt }) => reach[index] * Math.sqrt(dt));
    this.mean = dot(drifts, reach);
    this.variance = sumOfSquares(this.loadings) * sumOfSquares(this.scales);
  }

  /** Takes the step whose normals are in the block. */
  advance({ count, normals }: Block, { index }: Step): void {
    const { values, loadings } = this;
    if (index === 0) simd.fill(count, values, this.mean);
    for (let driver = 0; driver < loadings.length; driver++) {
      if (loadings[driver] !== 0) simd.addScaled(count, values, normals[driver], loadings[driver] * this.scales[index]);
    }
  }

  /** The underlying itself, and a vanilla and a digital option at each level. */
  controls(): Control[] {
    if (this.variance === 0) return [];
    const forward: Control = {
      mean: this.forward,
      write: ({ count }, out) => simd.exponentials(count, out, this.values),
    };
    return [forward, ...this.underlying.levels.filter(Number.isFinite).flatMap((level) => this.optionsAt(level))];
  }

  private get forward(): number {
    return exp(this.mean + this.variance / 2);
  }

  /** Those that are out of the money, as the others follow from them by parity. */
  private optionsAt(level: number): Control[] {
    const sign = level > this.mean ? 1 : -1;
    const deviation = Math.sqrt(this.variance);
    const depth = (sign * (this.mean - level)) / deviation;
    const strike = exp(level);
    const vanilla: Control = {
      mean: sign * (this.forward * normalCdf(depth + sign * deviation) - strike * normalCdf(depth)),
      write: ({ count }, out) => {
        simd.exponentials(count, out, this.values);
        simd.affine(count, out, out, sign, -sign * strike);
        simd.atLeast(count, out, out, 0);
      },
    };
    const digital: Control = {
      mean: normalCdf(depth),
      write: ({ count }, out) => {
        simd.affine(count, out, this.values, sign, 0);
        simd.exceeds(count, out, out, sign * level);
      },
    };
    return [vanilla, digital];
  }
}

function shareOfDatesLeft({ grid, contract }: Problem, step: Step): number {
  // The trapezoid rule gives the last date half a weight.
  const past = step.datesPassed - Number(step.endsOnDate) + (contract.monitoring === 'continuous' ? 0.5 : 0);
  return 1 - past / grid.dates;
}
