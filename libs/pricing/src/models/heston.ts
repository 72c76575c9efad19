// Heston's model (1993). Its first driver is the part of the spot's noise that is independent of the variance, and
// its second is the variance's noise.
import { simd } from '@tailrun/kernels';
import { z } from 'zod';
import { gaussianStep } from '../capabilities/conditioning';
import { varianceAhead } from '../capabilities/scores';
import { relativeVolatility } from '../capabilities/tilting';
import * as field from '../fields';
import type { Block } from '../problem/block';
import type { Step } from '../problem/grid';
import type { Asset, Dynamics, Scheme } from '../problem/model';
import { DIFFUSION, defineModel } from './definition';

/** A drift in proportion to the volatility feeds on itself. Beyond this many times the mean variance it stops growing. */
const MAX_RELATIVE_VARIANCE = 400;

const variance = z.number().min(0).max(25).meta(field.PERCENT);

const schema = z.strictObject({
  type: z.literal('heston'),
  spot: field.price,
  rate: field.rate,
  v0: variance.describe('The initial variance'),
  kappa: z.number().min(0).max(1000).describe('The speed of mean reversion'),
  theta: variance.describe('The long-run variance'),
  xi: z
    .number()
    .min(0)
    .max(10)
    .meta({ ...field.PERCENT, description: 'The volatility of the variance' }),
  rho: field.correlation,
  dividend: field.rate.default(0),
});
type Heston = z.output<typeof schema>;

export const heston = defineModel({
  schema,
  schemes: ['qe', 'euler', 'milstein'],

  model(spec, { rate, quotes, horizon }) {
    const { v0, kappa, theta, rho } = spec;
    const meanVariance = theta + ((v0 - theta) * simd.decayedTime(kappa, horizon)) / horizon;
    const asset = { ...quotes[0], volatility: Math.sqrt(meanVariance), loadings: [Math.sqrt(1 - rho * rho), rho] };
    return {
      ...DIFFUSION,
      rate,
      assets: [asset],
      brownian: false,
      accurateSteps: (scheme) => accurateSteps(spec, meanVariance, horizon, scheme),
      dynamics: (_grid, scheme) => hestonDynamics(spec, asset, meanVariance, scheme),
    };
  },
});

/** A step must be short beside both the time in which the variance reverts and that in which it can fall to 0. */
function accurateSteps({ kappa, xi }: Heston, meanVariance: number, maturity: number, scheme: Scheme): number {
  const roughness = Math.min((xi * xi) / Math.max(meanVariance, 1e-4), 100);
  const steps = Math.max(64, maturity * (48 * kappa + roughness));
  return scheme === 'qe' ? steps : 4 * steps + 16 * maturity * roughness;
}

function hestonDynamics(spec: Heston, asset: Asset, meanVariance: number, scheme: Scheme): Dynamics {
  const { v0, kappa, theta, xi, rho } = spec;
  const [ownShare] = asset.loadings;
  const kernel = scheme === 'qe' ? simd.stepHestonQe : simd.stepHestonTruncated;
  const milstein = Number(scheme === 'milstein');

  /** `share` weighs the spot's own normal: √(1 − ρ²), or 0 to stop at the mean given the variance's move. */
  function move(block: Block, { start, end, dt }: Step, share: number): void {
    const { count, stepVariance } = block;
    const [[x], [v], [ownNormal, normal]] = [block.logReturns, block.modelState, block.normals];
    const carry = asset.carry(start, end);
    kernel(count, x, v, normal, ownNormal, share, stepVariance, kappa, theta, xi, rho, carry, dt, milstein);
  }

  return {
    drivers: 2,
    initialState: [v0],
    step: (block, step) => move(block, step, ownShare),
    offers: [
      varianceAhead.offer(({ count, modelState }, years, out) => {
        const time = simd.decayedTime(kappa, years);
        simd.affine(count, out, modelState[0], time, theta * (years - time));
      }),
      gaussianStep.offer((block, step, deviation) => {
        move(block, step, 0);
        simd.squareRoots(block.count, deviation, block.stepVariance);
        simd.affine(block.count, deviation, deviation, ownShare, 0);
      }),
      relativeVolatility.offer(({ count, modelState }, { dt }, out) => {
        const slope = dt / Math.max(meanVariance, 1e-12);
        const midStepInflow = (kappa * theta * dt) / 2;
        simd.volatilityScale(count, out, modelState[0], slope, slope * midStepInflow, MAX_RELATIVE_VARIANCE * dt);
      }),
    ],
  };
}
