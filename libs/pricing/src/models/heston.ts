// Heston's model (1993). Its first driver is the part of the spot's noise that is independent of the variance, and
// its second is the variance's noise.
import { expm1, simd, type Column } from '@tailrun/kernels';
import { z } from 'zod';
import * as field from '../fields';
import type { Block } from '../problem/block';
import type { Dynamics, Scheme } from '../problem/market';
import { defineModel } from './definition';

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

  market(spec, maturity) {
    const { spot, rate, dividend, v0, kappa, theta, rho } = spec;
    const meanVariance = theta + ((v0 - theta) * decayedTime(kappa, maturity)) / maturity;
    return {
      rate,
      assets: [
        {
          spot,
          carry: rate - dividend,
          volatility: Math.sqrt(meanVariance),
          loadings: [Math.sqrt(1 - rho * rho), rho],
        },
      ],
      brownian: false,
      accurateSteps: (scheme) => accurateSteps(spec, meanVariance, maturity, scheme),
      dynamics: ({ dt }, scheme) => hestonDynamics(spec, meanVariance, dt, scheme),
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

type Step = (block: Block, ownShare: number) => void;

function hestonDynamics(spec: Heston, meanVariance: number, dt: number, scheme: Scheme): Dynamics {
  const step = scheme === 'qe' ? quadraticExponentialStep(spec, dt) : truncatedStep(spec, dt, scheme);
  const ownShare = Math.sqrt(1 - spec.rho * spec.rho);
  const perVariance = dt / Math.max(meanVariance, 1e-12);
  const midStepInflow = (spec.kappa * spec.theta * dt) / 2;
  return {
    drivers: 2,
    initialState: [spec.v0],
    stepVariance: spec.v0 * dt,
    varianceAhead({ count, modelState }, years, out) {
      const time = decayedTime(spec.kappa, years);
      simd.affine(count, out, modelState[0], time, spec.theta * (years - time));
    },
    step: (block) => step(block, ownShare),
    stepToCentre(block: Block, spread: Column) {
      step(block, 0);
      simd.squareRoots(block.count, spread, block.stepVariance);
      simd.affine(block.count, spread, spread, ownShare, 0);
    },
    volatilityScale: ({ count, modelState }, out) =>
      simd.volatilityScale(
        count,
        out,
        modelState[0],
        perVariance,
        perVariance * midStepInflow,
        MAX_RELATIVE_VARIANCE * dt,
      ),
  };
}

function quadraticExponentialStep({ rate, dividend, kappa, theta, xi, rho }: Heston, dt: number): Step {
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
      rate - dividend,
      dt,
    );
}

function truncatedStep({ rate, dividend, kappa, theta, xi, rho }: Heston, dt: number, scheme: Scheme): Step {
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
      rate - dividend,
      dt,
    );
}
