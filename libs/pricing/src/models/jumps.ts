// A Brownian motion with exponential jumps, and its Esscher transform.
import { simd } from '@tailrun/kernels';
import { gaussianStep } from '../capabilities/conditioning';
import { exponentialFamily, type ExponentialFamily } from '../capabilities/tilting';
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

/** Stands in for no bound on the tilt, where no jumps go that way. */
const MAX_TILT = 1e5;
const BISECTIONS = 60;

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
      exponentialFamily.offer(esscherFamily(process)),
    ],
  };
}

/** A year's mean jumps under a tilt. */
function meanJumps(jumps: Jumps[], tilt: number): number {
  return sumOver(
    jumps,
    ({ perYear, meanSize }) => (perYear * meanSize) / ((1 - tilt * meanSize) * (1 - tilt * meanSize)),
  );
}

/**
 * Weighs paths by exp(tilt × log return). That drifts the diffusion and makes jumps that way larger and more common,
 * at any step: a drift of the jumps' normals could not bring one large jump at an unknown time.
 * The sufficient statistic is the log return less its mean.
 */
function esscherFamily(process: JumpDiffusion): ExponentialFamily {
  const { volatility, jumps } = process;
  const diffusionVariance = volatility * volatility;
  const untiltedJumps = meanJumps(jumps, 0);
  const variance = diffusionVariance + sumOver(jumps, ({ perYear, meanSize }) => 2 * perYear * meanSize * meanSize);

  function fit([target]: readonly number[]): number[] {
    if (target === 0 || variance === 0) return [0];
    // The statistic's mean rises with the tilt, and without bound towards 1 ÷ the mean size of the jumps that way.
    const sign = Math.sign(target);
    let [weak, strong] = [
      0,
      Math.min(MAX_TILT, ...jumps.filter(({ meanSize }) => sign * meanSize > 0).map(({ meanSize }) => sign / meanSize)),
    ];
    for (let i = 0; i < BISECTIONS; i++) {
      const middle = (weak + strong) / 2;
      const mean = sign * middle * diffusionVariance + meanJumps(jumps, sign * middle) - untiltedJumps;
      if (sign * mean < sign * target) weak = middle;
      else strong = middle;
    }
    return [sign * weak];
  }

  return {
    dimensions: 1,
    cumulant: ([tilt]) => (tilt * tilt * diffusionVariance) / 2 + jumpCumulant(jumps, tilt) - tilt * untiltedJumps,
    fit,

    step(block, step, [tilt], [statistic], variation) {
      const { count, logReturns, normals } = block;
      const [move] = block.scratch;
      const { dt } = step;
      const shock = volatility * Math.sqrt(dt);
      simd.combine(count, move, normals[0], shock, tilt, diffusionVariance * dt);
      for (const { perYear, meanSize, driver } of jumps)
        simd.addTiltedJumps(count, move, normals[driver], tilt, perYear * dt, meanSize);
      simd.stepLognormal(count, logReturns[0], move, process.drift(step.start, step.end) * step.dt, 1);
      simd.stepLognormal(count, statistic, move, -untiltedJumps * dt, 1);
      simd.affine(count, variation, variation, 1, dt);
      setStepVariance(block, shock * shock);
    },
  };
}
