import { simd } from '@tailrun/kernels';
import { z } from 'zod';
import * as field from '../fields';
import type { Grid } from '../problem/grid';
import type { Asset, Dynamics, Scheme } from '../problem/market';
import { defineModel } from './definition';

/** Steps for each unit of σ²T. Euler's scheme skews the tails, so it needs far more. */
const STEPS_PER_VARIANCE = { euler: 12_800, milstein: 3_200 };

export const blackScholes = defineModel({
  schema: z.strictObject({
    type: z.literal('black-scholes'),
    spot: field.price,
    rate: field.rate,
    volatility: field.volatility,
    dividend: field.rate.default(0),
  }),
  schemes: ['exact', 'euler', 'milstein'],

  market({ spot, rate, volatility, dividend }, maturity) {
    const asset = { spot, carry: rate - dividend, volatility, loadings: [1] };
    const variance = Math.max(volatility * volatility * maturity, 0.04);
    return {
      rate,
      assets: [asset],
      brownian: true,
      accurateSteps: (scheme) =>
        scheme === 'euler' || scheme === 'milstein' ? STEPS_PER_VARIANCE[scheme] * variance : 1,
      dynamics: (grid, scheme) =>
        scheme === 'exact' ? exactDynamics(asset, grid) : taylorDynamics(asset, grid, scheme),
    };
  },
});

function exactDynamics({ carry, volatility }: Asset, { dt }: Grid): Dynamics {
  const shock = volatility * Math.sqrt(dt);
  const drift = carry * dt - (shock * shock) / 2;
  return {
    drivers: 1,
    initialState: [],
    stepVariance: shock * shock,
    step: ({ count, logReturns, normals }) => simd.stepLognormal(count, logReturns[0], normals[0], drift, shock),
    increment: { drift, shock },
    stepToCentre({ count, logReturns }, spread) {
      simd.affine(count, logReturns[0], logReturns[0], 1, drift);
      simd.fill(count, spread, shock);
    },
  };
}

/** Euler's and Milstein's schemes, on the spot itself: on its logarithm both would be exact. */
function taylorDynamics({ carry, volatility }: Asset, { dt }: Grid, scheme: Scheme): Dynamics {
  const shock = volatility * Math.sqrt(dt);
  const curvature = scheme === 'milstein' ? (shock * shock) / 2 : 0;
  const growth = 1 + carry * dt - curvature;
  return {
    drivers: 1,
    initialState: [],
    stepVariance: shock * shock,
    step: ({ count, logReturns, normals }) =>
      simd.stepPolynomial(count, logReturns[0], normals[0], growth, shock, curvature),
    chanceBeyond: ({ count, logReturns, normals }, out, { level, side }, unknown) =>
      simd.polynomialChance(count, out, logReturns[0], normals[0], unknown, growth, shock, curvature, level, side),
  };
}
