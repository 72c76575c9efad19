// A Brownian motion with exponential jumps.
import { simd } from '@tailrun/kernels';
import { additiveNoise, gaussianStep } from '../capabilities/conditioning';
import { jumpDrivers } from '../capabilities/tilting';
import { setStepVariance, type Block } from '../problem/block';
import type { Step } from '../problem/grid';
import type { Curve } from '../problem/market';
import type { Dynamics } from '../problem/model';
import { sumOver } from '../vectors';

/** One direction of jumps. */
export interface Jumps {
  perYear: number;
  /** Negative for jumps down. */
  meanSize: number;
  driver: number;
}

export interface JumpDiffusion {
  /** Of the log return, apart from its jumps. */
  drift: Curve;
  volatility: number;
  jumps: Jumps[];
}

/** log E[exp(power × a year's jumps)] */
function jumpCumulant(jumps: Jumps[], power: number): number {
  return sumOver(jumps, ({ perYear, meanSize }) => perYear * (1 / (1 - power * meanSize) - 1));
}

/** With the drift that makes the discounted spot a martingale. */
export function riskNeutral(carry: Curve, volatility: number, jumps: Jumps[]): JumpDiffusion {
  const compensator = jumpCumulant(jumps, 1);
  return { drift: (from, to) => carry(from, to) - (volatility * volatility) / 2 - compensator, volatility, jumps };
}

/** Esscher's transform at 1. */
export function underShareMeasure({ drift, volatility, jumps }: JumpDiffusion): JumpDiffusion {
  return {
    drift: (from, to) => drift(from, to) + volatility * volatility,
    volatility,
    jumps: jumps.map(({ perYear, meanSize, driver }) => ({
      perYear: perYear / (1 - meanSize),
      meanSize: meanSize / (1 - meanSize),
      driver,
    })),
  };
}

export function jumpDynamics(process: JumpDiffusion): Dynamics {
  /** `share` weighs the diffusion's normal: 1, or 0 to stop at the mean given the jumps. Returns its deviation. */
  function move(block: Block, step: Step, share: number): number {
    const { count, logReturns, normals } = block;
    const shock = process.volatility * Math.sqrt(step.dt);
    simd.stepLognormal(count, logReturns[0], normals[0], process.drift(step.start, step.end) * step.dt, share * shock);
    for (const { perYear, meanSize, driver } of process.jumps)
      simd.addJumps(count, logReturns[0], normals[driver], perYear * step.dt, meanSize);
    setStepVariance(block, shock * shock);
    return shock;
  }

  return {
    drivers: 3,
    initialState: [],
    step: (block, step) => move(block, step, 1),
    offers: [
      gaussianStep.offer((block, step, deviation) => simd.fill(block.count, deviation, move(block, step, 0))),
      additiveNoise.offer(true),
      jumpDrivers.offer(
        [1, 2].map((driver) => ({
          driver,
          perYear: process.jumps.find((jumps) => jumps.driver === driver)?.perYear ?? 0,
        })),
      ),
    ],
  };
}
