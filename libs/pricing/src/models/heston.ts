// Heston's model (1993). Its first driver is the part of the spot's noise that is independent of the variance, and
// its second is the variance's noise.
import { expm1, simd } from '@tailrun/kernels';
import { z } from 'zod';
import { gaussianStep } from '../capabilities/conditioning';
import { varianceAhead } from '../capabilities/scores';
import { relativeVolatility } from '../capabilities/tilting';
import * as field from '../fields';
import type { Block } from '../problem/block';
import type { Grid, Step } from '../problem/grid';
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
    const meanVariance = theta + ((v0 - theta) * decayedTime(kappa, horizon)) / horizon;
    const asset = { ...quotes[0], volatility: Math.sqrt(meanVariance), loadings: [Math.sqrt(1 - rho * rho), rho] };
    return {
      ...DIFFUSION,
      rate,
      assets: [asset],
      brownian: false,
      accurateSteps: (scheme) => accurateSteps(spec, meanVariance, horizon, scheme),
      dynamics: (grid, scheme) => hestonDynamics(spec, asset, meanVariance, grid, scheme),
    };
  },
});

/** ∫₀ᵗ exp(−κs) ds, which holds at κ = 0 too. */
function decayedTime(kappa: number, time: number): number {
  return kappa * time < 1e-12 ? time : -expm1(-kappa * time) / kappa;
}

/** A step must be short beside both the time in which the variance reverts and that in which it can fall to 0. */
function accurateSteps({ kappa, xi }: Heston, meanVariance: number, maturity: number, scheme: Scheme): number {
  const roughness = Math.min((xi * xi) / Math.max(meanVariance, 1e-4), 100);
  const steps = Math.max(64, maturity * (48 * kappa + roughness));
  return scheme === 'qe' ? steps : 4 * steps + 16 * maturity * roughness;
}

/** `ownShare` weighs the spot's own normal: √(1 − ρ²), or 0 to stop at the mean given the variance's move. */
type HestonStep = (block: Block, ownShare: number) => void;

function hestonDynamics(spec: Heston, asset: Asset, meanVariance: number, grid: Grid, scheme: Scheme): Dynamics {
  const { v0, kappa, theta } = spec;
  const [ownShare] = asset.loadings;
  const stepAt = grid.tabulate((step) => {
    const carry = asset.carry(step.start, step.end);
    return scheme === 'qe' ? quadraticExponentialStep(spec, carry, step) : truncatedStep(spec, carry, step, scheme);
  });
  return {
    drivers: 2,
    initialState: [v0],
    step: (block, step) => stepAt(step)(block, ownShare),
    offers: [
      varianceAhead.offer(({ count, modelState }, years, out) => {
        const time = decayedTime(kappa, years);
        simd.affine(count, out, modelState[0], time, theta * (years - time));
      }),
      gaussianStep.offer((block, step, deviation) => {
        stepAt(step)(block, 0);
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

function quadraticExponentialStep({ kappa, theta, xi, rho }: Heston, carry: number, { dt }: Step): HestonStep {
  const time = decayedTime(kappa, dt);
  const reverted = kappa * time;
  const decay = 1 - reverted;
  const meanBase = theta * reverted;
  const spreadBase = (meanBase * time) / 2;
  const coupling = rho * (1 + (kappa * dt) / 2) - (xi * dt * rho * rho) / 4;
  return ({ count, logReturns, modelState, normals, stepVariance }, ownShare) =>
    simd.stepHestonQe(
      count,
      logReturns[0],
      modelState[0],
      normals[1],
      normals[0],
      ownShare,
      stepVariance,
      meanBase,
      decay,
      spreadBase,
      decay * time,
      xi,
      coupling,
      rho,
      carry,
      dt,
    );
}

function truncatedStep({ kappa, theta, xi, rho }: Heston, carry: number, { dt }: Step, scheme: Scheme): HestonStep {
  const curvature = scheme === 'milstein' ? (xi * xi * dt) / 4 : 0;
  return ({ count, logReturns, modelState, normals, stepVariance }, ownShare) =>
    simd.stepHestonTruncated(
      count,
      logReturns[0],
      modelState[0],
      normals[1],
      normals[0],
      ownShare,
      stepVariance,
      kappa,
      theta,
      xi,
      curvature,
      rho,
      carry,
      dt,
    );
}
