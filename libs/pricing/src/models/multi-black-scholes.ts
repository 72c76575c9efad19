import { simd } from '@tailrun/kernels';
import { z } from 'zod';
import * as field from '../fields';
import { checkPerAsset } from '../per-asset';
import type { Asset, Dynamics } from '../problem/market';
import { checkCorrelation, loadingsOf } from './correlation';
import { defineModel } from './definition';

export const multiBlackScholes = defineModel({
  schema: z.strictObject({
    type: z.literal('multi-black-scholes'),
    spots: field.perAsset(field.price),
    rate: field.rate,
    volatilities: field.perAsset(field.volatility),
    correlation: z
      .union([field.correlation, field.perAsset(field.perAsset(field.correlation))], {
        error: 'expected a number from −1 to 1, or a matrix of them',
      })
      .describe('A matrix, or one number for every pair'),
    dividends: field.perAsset(field.rate).optional(),
  }),
  schemes: ['exact'],

  check: ({ spots, volatilities, dividends, correlation }) => [
    ...checkPerAsset('volatilities', volatilities, spots.length),
    ...checkPerAsset('dividends', dividends, spots.length),
    ...checkCorrelation(correlation, spots.length),
  ],

  complete: (spec) => ({ ...spec, dividends: spec.dividends ?? spec.spots.map(() => 0) }),

  market({ spots, rate, volatilities, correlation, dividends }) {
    const assets = loadingsOf(correlation, spots.length).map((loadings, i) => ({
      spot: spots[i],
      carry: rate - (dividends?.[i] ?? 0),
      volatility: volatilities[i],
      loadings,
    }));
    return {
      rate,
      assets,
      brownian: true,
      accurateSteps: () => 1,
      dynamics: ({ dt }) => correlatedDynamics(assets, dt),
    };
  },
});

function correlatedDynamics(assets: Asset[], dt: number): Dynamics {
  const drifts = assets.map(({ carry, volatility }) => (carry - (volatility * volatility) / 2) * dt);
  const shocks = assets.map(({ loadings, volatility }) =>
    loadings.map((loading) => loading * volatility * Math.sqrt(dt)),
  );
  return {
    drivers: assets.length,
    initialState: [],
    stepVariance: shocks[0][0] * shocks[0][0],
    step({ count, logReturns, normals }) {
      for (let asset = 0; asset < shocks.length; asset++) {
        const row = shocks[asset];
        simd.stepLognormal(count, logReturns[asset], normals[asset], drifts[asset], row[asset]);
        for (let driver = 0; driver < asset; driver++) {
          if (row[driver] !== 0) simd.addScaled(count, logReturns[asset], normals[driver], row[driver]);
        }
      }
    },
  };
}
