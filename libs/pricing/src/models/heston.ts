// Heston's model (1993). Its first driver is the part of the spot's noise that is independent of the variance, and
// its second is the variance's noise.
import { atan2, log, simd } from '@tailrun/kernels';
import { z } from 'zod';
import { additiveNoise, gaussianStep } from '../capabilities/conditioning';
import { varianceAhead } from '../capabilities/scores';
import { relativeVolatility, shareMeasure } from '../capabilities/tilting';
import * as field from '../fields';
import type { Block } from '../problem/block';
import type { Step } from '../problem/grid';
import type { Asset, Dynamics, Model, Scheme } from '../problem/model';
import { DIFFUSION, defineModel, modelSchema } from './definition';

/**
 * A drift in proportion to the volatility feeds on itself. Beyond this many times the mean variance it stops growing.
 * Under the share measure a high variance already brings nearly the whole payoff, so more drift only adds noise.
 */
const MAX_RELATIVE_VARIANCE = { cash: 400, spot: 1 };
/** Under the share measure the variance may grow without bound. By then the spot is too large for its size to matter. */
const MAX_SHARE_VARIANCE = 1e4;

const variance = z.number().min(0).max(25).meta(field.percentSuspectFrom(2));

export const HESTON_FIELDS = {
  v0: variance.describe('The initial variance'),
  kappa: z.number().min(0).max(1000).describe('The speed of mean reversion'),
  theta: variance.describe('The long-run variance'),
  xi: z
    .number()
    .min(0)
    .max(10)
    .meta({ ...field.PERCENT, description: 'The volatility of the variance' }),
  rho: field.correlation,
};
const schema = modelSchema('heston', HESTON_FIELDS);
type Heston = field.InYears<z.output<typeof schema>>;

export const heston = defineModel({
  schema,
  schemes: ['qe', 'euler', 'milstein'],

  model(spec, { rate, quotes, horizon }) {
    const { v0, kappa, theta, rho } = spec;
    const meanVariance = theta + ((v0 - theta) * simd.decayedTime(kappa, horizon)) / horizon;
    const asset = { ...quotes[0], volatility: Math.sqrt(meanVariance), loadings: [Math.sqrt(1 - rho * rho), rho] };
    const under = (numeraire: Numeraire): Model => ({
      ...DIFFUSION,
      rate,
      assets: [asset],
      brownian: false,
      skewsBridges: true,
      hasMoment: (power) => numeraire === 'spot' || meanVariance === 0 || horizon < explosionTime(spec, power),
      accurateSteps: (scheme) => accurateSteps(spec, meanVariance, horizon, scheme),
      dynamics(_grid, scheme) {
        const dynamics = hestonDynamics(spec, asset, scheme, numeraire);
        return { ...dynamics, offers: [...dynamics.offers, shareMeasure.offer(() => under('spot'))] };
      },
    });
    return under('cash');
  },
});

type Numeraire = 'cash' | 'spot';

/** When E[spot^power] becomes infinite (Andersen and Piterbarg 2007). */
export function explosionTime({ kappa, xi, rho }: Heston, power: number): number {
  if (power >= 0 && power <= 1) return Infinity;
  const beta = kappa - rho * xi * power;
  // β² − ξ²p(p − 1), multiplied out, because its p² terms cancel at ρ = ±1.
  const square = (-xi * xi * (1 - rho) * (1 + rho) * power + xi * (xi - 2 * kappa * rho)) * power + kappa * kappa;
  const root = Math.sqrt(Math.abs(square));
  if (square < 0) return (2 * atan2(root, -beta)) / root;
  if (beta >= 0) return Infinity;
  return root === 0 ? -2 / beta : log((beta - root) / (beta + root)) / root;
}

/** A step must be short beside both the time in which the variance reverts and that in which it can fall to 0. */
function accurateSteps({ kappa, xi }: Heston, meanVariance: number, maturity: number, scheme: Scheme): number {
  const roughness = Math.min((xi * xi) / Math.max(meanVariance, 1e-4), 100);
  const steps = Math.max(64, maturity * (48 * kappa + roughness));
  return scheme === 'qe' ? steps : 4 * steps + 16 * maturity * roughness;
}

/** With the spot as the numeraire, 1 ÷ spot follows Heston's model with −ρ, the opposite carry, and κ − ρξ for κ. */
function hestonDynamics(spec: Heston, asset: Asset, scheme: Scheme, numeraire: Numeraire): Dynamics {
  const { v0, xi } = spec;
  const isInverted = numeraire === 'spot';
  const [sign, kappa] = isInverted ? [-1, spec.kappa - spec.rho * xi] : [1, spec.kappa];
  const [inflow, rho] = [spec.kappa * spec.theta, sign * spec.rho];
  const [ownShare] = asset.loadings;
  const kernel = scheme === 'qe' ? simd.stepHestonQe : simd.stepHestonTruncated;
  const milstein = Number(scheme === 'milstein');

  /** `share` weighs the spot's own normal: √(1 − ρ²), or 0 to stop at the mean given the variance's move. */
  function move(block: Block, { start, end, dt }: Step, share: number): void {
    const { count, stepVariance } = block;
    const [[x], [v], [ownNormal, normal]] = [block.logReturns, block.modelState, block.normals];
    const carry = sign * asset.carry(start, end);
    if (isInverted) simd.affine(count, x, x, -1, 0);
    kernel(count, x, v, normal, ownNormal, sign * share, stepVariance, kappa, inflow, xi, rho, carry, dt, milstein);
    block.stepSkew = spec.rho * xi * dt;
    if (!isInverted) return;
    simd.affine(count, x, x, -1, 0);
    simd.atMost(count, v, v, MAX_SHARE_VARIANCE);
  }

  return {
    drivers: 2,
    initialState: [v0],
    step: (block, step) => move(block, step, ownShare),
    offers: [
      varianceAhead.offer(({ count, modelState }, years, out) => {
        const time = simd.decayedTime(spec.kappa, years);
        simd.affine(count, out, modelState[0], time, spec.theta * (years - time));
      }),
      additiveNoise.offer(true),
      gaussianStep.offer((block, step, deviation) => {
        move(block, step, 0);
        simd.squareRoots(block.count, deviation, block.stepVariance);
        simd.affine(block.count, deviation, deviation, ownShare, 0);
      }),
      relativeVolatility.offer(({ count, modelState }, { dt }, out) => {
        const slope = dt / Math.max(asset.volatility * asset.volatility, 1e-12);
        const midStepInflow = (inflow * dt) / 2;
        simd.volatilityScale(
          count,
          out,
          modelState[0],
          slope,
          slope * midStepInflow,
          MAX_RELATIVE_VARIANCE[numeraire] * dt,
        );
      }),
    ],
  };
}
