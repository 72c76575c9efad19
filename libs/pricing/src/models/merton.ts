// Merton's jump diffusion (1976), in which the log spot jumps by a normal. Its drivers are the diffusion, the number of
// a step's jumps, and their total given that number.
import { exp, expm1, simd } from '@tailrun/kernels';
import { z } from 'zod';
import * as field from '../fields';
import { defineModel, modelSchema } from './definition';
import { jumpsPerYear, lognormal, withJumps, type Jumps } from './jumps';

/** Any number can be drawn, but a tilt of the jumps needs a chance of none that is not lost in rounding. */
const MAX_JUMPS_PER_STEP = 25;
/** Every moment is finite, but one beyond the range of doubles calls for the share measure as an infinite one does. */
const MAX_LOG_MOMENT = 700;

export const NORMAL_JUMP_FIELDS = {
  lambda: jumpsPerYear,
  jumpMean: z
    .number()
    .min(-5)
    .max(2)
    .meta({ ...field.percentSuspectFrom(1), description: 'The mean of a jump of the log spot' }),
  jumpVolatility: z
    .number()
    .min(0)
    .max(2)
    .meta({ ...field.percentSuspectFrom(1), description: 'Its standard deviation' }),
};

export const merton = defineModel({
  schema: modelSchema('merton', { volatility: field.volatility, ...NORMAL_JUMP_FIELDS }),
  schemes: ['exact'],
  model: ({ volatility, lambda, jumpMean, jumpVolatility }, market) =>
    withJumps(market, normalJumps(lambda, jumpMean, jumpVolatility), (smooth) => lognormal(volatility, smooth)),
});

export function normalJumps(lambda: number, mean: number, deviation: number): Jumps {
  const perYear = mean === 0 && deviation === 0 ? 0 : lambda;
  const variance = deviation * deviation;
  const logMeanFactor = mean + variance / 2;
  return {
    perYear,
    mostPerStep: MAX_JUMPS_PER_STEP,
    compensator: perYear * expm1(logMeanFactor),
    variance: perYear * (mean * mean + variance),
    hasMoment: (power, years) => perYear * years * expm1(power * (mean + (power * variance) / 2)) < MAX_LOG_MOMENT,
    drivers: (first) => [{ driver: first, sizeDriver: first + 1, perYear }],
    add(count, logReturn, number, size, dt) {
      if (perYear > 0) simd.addNormalJumps(count, logReturn, number, size, perYear * dt, mean, deviation);
    },
    underShareMeasure: () => normalJumps(perYear * exp(logMeanFactor), mean + variance, deviation),
  };
}
