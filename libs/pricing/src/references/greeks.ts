// Greeks as differences of true prices, on the same bumps as a run takes but far smaller ones.
import { extremumSoFar } from '../contracts/lookback';
import type { Greek } from '../greeks/bump';
import { Differences, stencilOf } from '../greeks/stencil';
import type { PointBump } from '../point/greeks/bumps';
import type { Point, PricingOptions } from '../point/point';
import { resolvePoint } from '../point/resolve';
import { referencePrice } from './index';

/** See `Differences.reach`. The bias is then below 1e-6 of a Greek's size, and a price's rounding is hardly magnified. */
const REACH = { wanted: 0.04, most: 0.06 };
const ROUNDS = 4;

type Values = Record<string, number>;

/** Those of the point's Greeks that a method gives. */
export function referenceGreeks(
  point: Point,
  options: PricingOptions = {},
): Record<string, { value: number; method: string }> {
  const price = point.greeks && referencePrice(point.model, point.contract, options);
  if (!price) return {};
  const values = differenced(point);
  const theta = point.greeks?.includes('theta') ? (values.theta ?? thetaByEquation(point, price.price)) : undefined;
  const method = `differences of ${price.method}`;
  const entries = Object.entries({ ...values, ...(theta !== undefined && { theta }) });
  return Object.fromEntries(entries.map(([name, value]) => [name, { value, method }]));
}

function differenced({ model, contract, greeks }: Pick<Point, 'model' | 'contract' | 'greeks'>): Values {
  const { bumps = [] } = resolvePoint({ model, contract, greeks, estimator: { type: 'mc' } });
  return Object.assign({}, ...bumps.map((layOut) => alongBump(layOut())));
}

function alongBump(bump: PointBump): Values {
  let spacing = REACH.wanted * bump.scale;
  for (let round = 0; round < ROUNDS; round++) {
    const stencil = stencilOf(bump, spacing);
    const prices: number[] = [];
    for (const x of stencil.nodes) {
      const { model, contract, seasoning } = bump.specsAt(x);
      const found = referencePrice(model as Point['model'], { ...contract, ...seasoning } as Point['contract']);
      if (!found) return {};
      prices.push(found.price);
    }
    const differences = new Differences(stencil, bump.scale, [prices]);
    // From a price of 0, as that of a knock-out at its barrier, any move is steep beside the price itself.
    const reach = stencil.isCentral ? differences.reach : Math.sqrt(differences.roughness);
    if (reach <= REACH.most)
      return Object.fromEntries(bump.greeks.map((greek) => [greek.name, valueOf(greek, differences)]));
    spacing = (Math.abs(stencil.step) * REACH.wanted) / reach;
  }
  return {};
}

function valueOf(greek: Greek, differences: Differences): number {
  const { mean } = differences.of(greek);
  return Math.abs(mean) <= differences.resolution(greek) ? 0 : mean;
}

/**
 * A day later the dates are no longer evenly spaced from today, which the lattices need. But up to the first of them
 * the price solves Black and Scholes's equation, θ = r·V − (r − q)·S·Δ − σ²·S²·Γ/2, if the path so far is held fixed.
 */
function thetaByEquation({ model, contract }: Point, price: number): number | undefined {
  if (model.type !== 'black-scholes') return undefined;
  const { spot, rate, dividend, volatility } = model;
  if (typeof rate !== 'number' || typeof dividend !== 'number' || typeof volatility !== 'number') return undefined;
  const held = contract.type === 'lookback' ? { ...contract, extremum: extremumSoFar(contract, spot) } : contract;
  const { delta, gamma } = differenced({ model, contract: held, greeks: ['delta', 'gamma'] });
  if (delta === undefined) return undefined;
  return rate * price - (rate - dividend) * spot * delta - (volatility * volatility * spot * spot * gamma) / 2;
}
