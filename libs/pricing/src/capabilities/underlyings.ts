// The geometric means that contracts resemble options on, for control variates.
import { log } from '@tailrun/kernels';
import { Capability } from '../problem/capability';
import type { Asset, Model } from '../problem/model';
import { sumOf } from '../vectors';

/** A geometric mean of spots, as a weighted sum of their log returns. */
export interface Underlying {
  /** By asset. */
  weights: readonly number[];
  /** Whether it is taken over the dates, or else at maturity. */
  averaged: boolean;
  /** The values of the sum near which the payoff bends or jumps. Those that are not finite are ignored. */
  levels: readonly number[];
}

/** The closest first. */
export const underlyings = new Capability<readonly Underlying[]>('a payoff that resembles options on geometric means');

/** The only asset's final spot, where the payoff bends at these spots. */
export function finalSpot(spot: number, bends: number[]): Underlying {
  return { weights: [1], averaged: false, levels: bends.map((bend) => log(bend / spot)) };
}

export function meanSpot(spot: number, bends: number[]): Underlying {
  return { ...finalSpot(spot, bends), averaged: true };
}

/** Each asset's final spot, where the payoff bends at that asset's own spots. */
export function eachSpot({ assets }: Model, bendsOf: (asset: number) => number[]): Underlying[] {
  return assets.map(({ spot }, asset) => ({
    ...finalSpot(spot, bendsOf(asset)),
    weights: assets.map((_, other) => (other === asset ? 1 : 0)),
  }));
}

/** The geometric basket that moves as Σ weight·spot does at first. Weights may be negative, as in a spread. */
export function geometricBasket(assets: readonly Asset[], weights: number[], strike: number): Underlying {
  const values = assets.map(({ spot }, i) => weights[i] * spot);
  const net = sumOf(values);
  const gross = values.reduce((sum, value) => sum + Math.abs(value), 0) || 1;
  return { weights: values.map((value) => value / gross), averaged: false, levels: [log(1 + (strike - net) / gross)] };
}
