// Adds the jumps of a compound Poisson process to a diffusion, of which they are independent.
import { simd, type Column } from '@tailrun/kernels';
import { z } from 'zod';
import { additiveNoise, gaussianStep } from '../capabilities/conditioning';
import { varianceAhead } from '../capabilities/scores';
import { jumpDrivers, relativeVolatility, shareMeasure, type JumpDriver } from '../capabilities/tilting';
import { setStepVariance, type Block } from '../problem/block';
import type { Step } from '../problem/grid';
import type { Curve, Market } from '../problem/market';
import type { Dynamics, Model } from '../problem/model';
import { DIFFUSION } from './definition';

export const jumpsPerYear = z.number().min(0).max(1000).describe('Jumps per year');

/** Jumps J of the log return. A step's are drawn by two normals, which follow the diffusion's. */
export interface Jumps {
  perYear: number;
  /** The most that may be expected in a step. */
  mostPerStep: number;
  /** perYear·E[eᴶ − 1], which the drift gives up so that the discounted spot stays a martingale. */
  compensator: number;
  /** perYear·E[J²] */
  variance: number;
  /** Whether E[exp(power × the jumps of so many years)] is finite, for a power above 1. */
  hasMoment(power: number, years: number): boolean;
  /** What the two normals do, if the first of them is this driver. */
  drivers(first: number): JumpDriver[];
  add(count: number, logReturn: Column, first: Column, second: Column, dt: number): void;
  /** With each jump weighted by eᴶ. */
  underShareMeasure(): Jumps;
}

/** `diffusionIn` gives the model without jumps. It is handed the market with the compensator taken off its carry. */
export function withJumps(market: Market, jumps: Jumps, diffusionIn: (market: Market) => Model): Model {
  const [quote] = market.quotes;
  const carry: Curve = (from, to) => quote.carry(from, to) - jumps.compensator;

  function join(diffusion: Model, drawn: Jumps): Model {
    const [asset] = diffusion.assets;
    const volatility = Math.sqrt(asset.volatility * asset.volatility + jumps.variance);
    return {
      ...diffusion,
      assets: [{ ...asset, carry: quote.carry, volatility }],
      brownian: diffusion.brownian && drawn.perYear === 0,
      jumps: drawn.perYear > 0,
      hasMoment: (power) => diffusion.hasMoment(power) && jumps.hasMoment(power, market.horizon),
      fewestSteps: Math.max(diffusion.fewestSteps, Math.ceil((drawn.perYear * market.horizon) / drawn.mostPerStep)),
      dynamics(grid, scheme) {
        const smooth = diffusion.dynamics(grid, scheme);
        const shared = shareMeasure.among(smooth.offers);
        const dynamics = jumpDynamics(smooth, drawn);
        const share = shareMeasure.offer(shared && (() => join(shared(), jumps.underShareMeasure())));
        return { ...dynamics, offers: [...dynamics.offers, share] };
      },
    };
  }
  return join(diffusionIn({ ...market, quotes: [{ ...quote, carry }] }), jumps);
}

/** It passes on only those of the diffusion's capabilities that are known to hold with jumps. */
function jumpDynamics({ drivers, initialState, step: diffuse, offers }: Dynamics, jumps: Jumps): Dynamics {
  const stepToMean = gaussianStep.among(offers);
  const writeVariance = varianceAhead.among(offers);

  function jump({ count, logReturns, normals }: Block, { dt }: Step): void {
    jumps.add(count, logReturns[0], normals[drivers], normals[drivers + 1], dt);
  }

  return {
    drivers: drivers + 2,
    initialState,
    step(block, step) {
      diffuse(block, step);
      jump(block, step);
    },
    offers: [
      jumpDrivers.offer(jumps.drivers(drivers)),
      additiveNoise.offer(additiveNoise.among(offers)),
      relativeVolatility.offer(relativeVolatility.among(offers)),
      gaussianStep.offer(
        stepToMean &&
          ((block, step, deviation) => {
            stepToMean(block, step, deviation);
            jump(block, step);
          }),
      ),
      varianceAhead.offer(
        writeVariance &&
          ((block, years, out) => {
            writeVariance(block, years, out);
            simd.affine(block.count, out, out, 1, jumps.variance * years);
          }),
      ),
    ],
  };
}

/** The diffusion of Kou's and Merton's models. Its log return drifts by carry + convexity·σ², which is +½ for the share. */
export function lognormal(volatility: number, market: Market, convexity = -0.5): Model {
  const [quote] = market.quotes;

  /** `share` weighs the normal: 1, or 0 to stop at the mean. Returns the step's standard deviation. */
  function move(block: Block, { start, end, dt }: Step, share: number): number {
    const shock = volatility * Math.sqrt(dt);
    const drift = quote.carry(start, end) * dt + convexity * shock * shock;
    simd.stepLognormal(block.count, block.logReturns[0], block.normals[0], drift, share * shock);
    setStepVariance(block, shock * shock);
    return shock;
  }

  return {
    ...DIFFUSION,
    rate: market.rate,
    assets: [{ ...quote, volatility, loadings: [1] }],
    brownian: true,
    accurateSteps: () => 1,
    dynamics: () => ({
      drivers: 1,
      initialState: [],
      step: (block, step) => move(block, step, 1),
      offers: [
        additiveNoise.offer(true),
        gaussianStep.offer((block, step, deviation) => simd.fill(block.count, deviation, move(block, step, 0))),
        shareMeasure.offer(() => lognormal(volatility, market, 0.5)),
      ],
    }),
  };
}
