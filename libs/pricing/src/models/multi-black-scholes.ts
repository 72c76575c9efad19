import { simd } from '@tailrun/kernels';
import { z } from 'zod';
import * as field from '../fields';
import { setStepVariance } from '../problem/block';
import { checkVolatilityCurve, knotsOf, volatilityCurve, type Curve } from '../problem/curves';
import type { Asset, Dynamics } from '../problem/model';
import { checkCorrelation, loadingsOf } from './correlation';
import { DIFFUSION, DIVIDENDS_OF_ASSETS, SPOTS_AND_RATE, defineModel } from './definition';

export const multiBlackScholes = defineModel({
  schema: z.strictObject({
    type: z.literal('multi-black-scholes'),
    ...SPOTS_AND_RATE,
    volatilities: field.perAsset(field.volatilityCurve),
    correlation: z
      .union([field.correlation, field.perAsset(field.perAsset(field.correlation))], {
        error: 'expected a number from −1 to 1, or a matrix of them',
      })
      .describe('A matrix, or one number for every pair'),
    ...DIVIDENDS_OF_ASSETS,
  }),
  schemes: ['exact'],

  check: ({ spots, volatilities, correlation }) => [
    ...field.checkPerAsset('volatilities', volatilities, spots.length),
    ...volatilities.flatMap((volatility, asset) => checkVolatilityCurve(['volatilities', asset], volatility)),
    ...checkCorrelation(correlation, spots.length),
  ],

  complete: (spec) => ({ ...spec, dividends: spec.dividends ?? spec.spots.map(() => 0) }),

  model({ volatilities, correlation }, { rate, quotes, horizon }) {
    const curves = volatilities.map(volatilityCurve);
    const assets = loadingsOf(correlation, quotes.length).map((loadings, i) => ({
      ...quotes[i],
      volatility: curves[i](0, horizon),
      loadings,
    }));
    return {
      ...DIFFUSION,
      rate,
      assets,
      brownian: true,
      // The correlation is that of each instant, so it holds over a step only while the volatilities are constant.
      breaks: volatilities.flatMap(knotsOf),
      accurateSteps: () => 1,
      dynamics: () => correlatedDynamics(assets, curves),
    };
  },
});

function correlatedDynamics(assets: Asset[], volatilities: Curve[]): Dynamics {
  return {
    drivers: assets.length,
    initialState: [],
    step(block, { start, end, dt }) {
      const { count, logReturns, normals } = block;
      const rootDt = Math.sqrt(dt);
      for (let asset = 0; asset < assets.length; asset++) {
        const { carry, loadings } = assets[asset];
        const volatility = volatilities[asset](start, end);
        const drift = (carry(start, end) - (volatility * volatility) / 2) * dt;
        simd.stepLognormal(count, logReturns[asset], normals[asset], drift, loadings[asset] * volatility * rootDt);
        for (let driver = 0; driver < asset; driver++) {
          const shock = loadings[driver] * volatility * rootDt;
          if (shock !== 0) simd.addScaled(count, logReturns[asset], normals[driver], shock);
        }
      }
      const firstShock = volatilities[0](start, end) * rootDt;
      setStepVariance(block, firstShock * firstShock);
    },
    offers: [],
  };
}
