// The rough Bergomi model (Bayer, Friz and Gatheral 2016), made Markov by a sum of factors. Its first driver is the
// part of the spot's noise that is independent of the variance's increments, and its second is those increments.
import { log, pow, simd, type Column } from '@tailrun/kernels';
import { z } from 'zod';
import { additiveNoise, gaussianStep } from '../../capabilities/conditioning';
import { varianceAhead, type Forecast } from '../../capabilities/scores';
import { relativeVolatility, shareMeasure } from '../../capabilities/tilting';
import * as field from '../../fields';
import type { Block } from '../../problem/block';
import type { Grid, Step } from '../../problem/grid';
import type { Asset, Dynamics, Model } from '../../problem/model';
import { DIFFUSION, defineModel, modelSchema } from '../definition';
import { FACTOR_GROUP, factorsOf, type Factor } from './factors';
import { meanDecay, stepLaws, type RoughBergomi, type StepLaw } from './step';

/**
 * A tilt grows as the root of the relative volatility, up to this. In full proportion it would feed on each burst of the
 * variance, and far tails took several times the work.
 */
const MAX_TILT_SCALE = { cash: 5, spot: 1 };

/** In standard deviations: a chance of 1e-12. */
const OUT_OF_REACH = 7;

type Numeraire = 'cash' | 'spot';

export const roughBergomi = defineModel({
  schema: modelSchema('rough-bergomi', {
    hurst: z.number().gt(0).max(0.5).describe('The Hurst exponent: the lower, the rougher the variance'),
    eta: z
      .number()
      .min(0)
      .max(10)
      .meta({ ...field.PERCENT, description: 'The volatility of the log variance' }),
    rho: field.correlation,
    forwardVariance: z
      .number()
      .positive()
      .max(25)
      .meta({ ...field.PERCENT, description: 'The expected variance at every time' }),
  }),
  schemes: ['milstein'],

  model(spec, { rate, quotes, horizon }) {
    const { rho, forwardVariance } = spec;
    const asset = { ...quotes[0], volatility: Math.sqrt(forwardVariance), loadings: [Math.sqrt(1 - rho * rho), rho] };
    const under = (numeraire: Numeraire): Model => ({
      ...DIFFUSION,
      rate,
      assets: [asset],
      brownian: false,
      hasMoment: (power) => numeraire === 'spot' || hasMoment(spec, horizon, power),
      accurateSteps: () => accurateSteps(spec, horizon),
      dynamics(grid) {
        const dynamics = roughDynamics(spec, asset, grid, numeraire);
        return { ...dynamics, offers: [...dynamics.offers, shareMeasure.offer(() => under('spot'))] };
      },
    });
    return under('cash');
  },
});

/**
 * From the power 1 ÷ (1 − ρ²) on the moments are infinite at every time, and for ρ > 0 all are (Gassiat 2019). But the
 * paths that make them so have a total variance of 1 or more, and do not count where no sample could hold one.
 */
function hasMoment({ hurst, eta, rho, forwardVariance }: RoughBergomi, maturity: number, power: number): boolean {
  if (rho < 0 && power * (1 - rho * rho) < 1) return true;
  const deviationOfMean = (eta * pow(maturity, hurst) * Math.sqrt(hurst / (hurst + 1))) / (hurst + 0.5);
  return eta === 0 || -log(forwardVariance * maturity) > OUT_OF_REACH * deviationOfMean;
}

/** The model is self-similar, so a grid's bias depends on the maturity mainly through the log variance's deviation. */
function accurateSteps({ hurst, eta }: RoughBergomi, maturity: number): number {
  const deviation = eta * pow(maturity, hurst);
  return [128, 256, 512].find((steps) => steps >= 128 * deviation) ?? 1024;
}

/** The state is the log of the coming step's expected deviation, and then the factors. */
function roughDynamics(spec: RoughBergomi, asset: Asset, grid: Grid, numeraire: Numeraire): Dynamics {
  const factors = factorsOf(spec.hurst, grid.maturity / grid.length, grid.maturity);
  let laws: StepLaw[] | undefined;

  /** `share` weighs the spot's own normal: 1, or 0 to stop at the mean given the variance's move. */
  function move(block: Block, { index, start, end, dt, isLast }: Step, share: number): number {
    laws ??= stepLaws(spec, factors, grid.steps);
    const { count, logReturns, normals, stepVariance } = block;
    const logDeviation = block.modelState[0];
    const noise = block.scratch[2];
    const { base, correlation, skew, leverage, ownShare } = laws[index];
    if (index === 0) simd.fill(count, logDeviation, base);
    simd.stepRoughBergomi(
      count,
      logReturns[0],
      logDeviation,
      normals[1],
      normals[0],
      noise,
      stepVariance,
      asset.carry(start, end) * dt,
      correlation,
      skew,
      leverage,
      ownShare,
      share * ownShare,
      Number(numeraire === 'spot'),
    );
    if (isLast) return ownShare;

    simd.fill(count, logDeviation, laws[index + 1].base);
    stepFactors(block, noise, laws[index]);
    return ownShare;
  }

  return {
    drivers: 2,
    initialState: [0, ...factors.map(() => 0)],
    step: (block, step) => move(block, step, 1),
    offers: [
      varianceAhead.offer(forecastOf(spec, factors, grid)),
      additiveNoise.offer(true),
      gaussianStep.offer((block, step, deviation) => {
        const ownShare = move(block, step, 0);
        simd.squareRoots(block.count, deviation, block.stepVariance);
        simd.affine(block.count, deviation, deviation, ownShare, 0);
      }),
      relativeVolatility.offer(({ count, modelState }, { index, dt }, out) => {
        if (index === 0) return simd.fill(count, out, Math.sqrt(dt));
        simd.affine(count, out, modelState[0], 1 / 2, log(dt / spec.forwardVariance) / 4);
        simd.exponentials(count, out, out);
        simd.atMost(count, out, out, MAX_TILT_SCALE[numeraire] * Math.sqrt(dt));
      }),
    ],
  };
}

/** Also adds them to the first column of the state. */
function stepFactors({ count, modelState: state }: Block, noise: Column, { decays, gains }: StepLaw): void {
  for (let j = 0; j < decays.length; j += FACTOR_GROUP) {
    // prettier-ignore
    simd.stepFactors(
      count, noise, state[0],
      state[j + 1], decays[j], gains[j],
      state[j + 2], decays[j + 1], gains[j + 1],
      state[j + 3], decays[j + 2], gains[j + 2],
    );
  }
}

/** Takes the mean of the log variance over the coming years, as if they were the last before maturity. */
function forecastOf(
  { hurst, eta, forwardVariance }: RoughBergomi,
  factors: Factor[],
  { maturity, length }: Grid,
): Forecast['variance'] {
  return ({ count, modelState }, years, out) => {
    if (!(years > 0)) return simd.fill(count, out, 0);
    const lag = years / 3;
    const knownVariance = pow(Math.max(maturity - years, 0) + lag, 2 * hurst) - pow(lag, 2 * hurst);
    simd.fill(count, out, log(forwardVariance * years) - (eta * eta * knownVariance) / 2);
    for (const [j, { rate }] of factors.entries())
      simd.addScaled(count, out, modelState[j + 1], (2 * meanDecay(rate, years)) / meanDecay(rate, maturity / length));
    simd.exponentials(count, out, out);
  };
}
