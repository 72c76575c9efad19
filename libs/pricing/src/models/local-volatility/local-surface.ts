import { exp } from '@tailrun/kernels';
import { sumOver, type Vector } from '../../vectors';
import { locate } from './spline';
import type { LocalVariance } from './step-table';

/** The mean variance only guides the estimators and scales the table, so a few times will do. */
const SAMPLED_SHARES = [0.1, 0.3, 0.5, 0.7, 0.9];

/** Local volatilities as given: bilinear in time and the spot, and flat outside. */
export function localSurface(
  times: Vector,
  strikes: Vector,
  volatilities: readonly Vector[],
  forward: (time: number) => number,
): LocalVariance {
  /** At spots that are given as multiples of the forward. */
  function variancesAt(time: number, multiples: Vector): Vector {
    const { index, share } = locate(times, time);
    const row = volatilities[index].map((now, j) =>
      share > 0 ? now + share * (volatilities[index + 1][j] - now) : now,
    );
    const level = forward(time);
    return multiples.map((multiple) => {
      const volatility = interpolated(strikes, row, level * multiple);
      return volatility * volatility;
    });
  }

  return {
    times,
    forward,
    meanVariance: (horizon) =>
      sumOver(SAMPLED_SHARES, (share) => variancesAt(share * horizon, [1])[0]) / SAMPLED_SHARES.length,
    precisionsOn(nodes) {
      const multiples = nodes.map((k) => exp(k));
      return (time) => variancesAt(time, multiples).map((variance) => 1 / variance);
    },
  };
}

function interpolated(nodes: Vector, values: Vector, x: number): number {
  const { index, share } = locate(nodes, x);
  return share > 0 ? values[index] + share * (values[index + 1] - values[index]) : values[index];
}
