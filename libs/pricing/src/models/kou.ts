// Kou's double-exponential jump diffusion (2002). Its drivers are the diffusion, the total of a step's jumps up, and
// the total of its jumps down.
import { simd } from '@tailrun/kernels';
import { z } from 'zod';
import * as field from '../fields';
import { sumOver } from '../vectors';
import { defineModel, modelSchema } from './definition';
import { jumpsPerYear, lognormal, withJumps, type Jumps } from './jumps';

/** The series that inverts a step's jumps grows with their number, and at some hundreds it underflows. */
const MAX_JUMPS_PER_STEP = 10;

const schema = modelSchema('kou', {
  volatility: field.volatility,
  lambda: jumpsPerYear,
  pUp: z
    .number()
    .min(0)
    .max(1)
    .meta({ ...field.PERCENT, description: 'The chance that a jump is upward' }),
  etaUp: z
    .number()
    .gt(1, { error: 'must be above 1: otherwise upward jumps make the expected spot infinite' })
    .describe('1 ÷ the mean upward jump of the log spot'),
  etaDown: z.number().positive().describe('1 ÷ the mean downward jump of the log spot'),
});

export const kou = defineModel({
  schema,
  schemes: ['exact'],
  model({ volatility, lambda, pUp, etaUp, etaDown }, market) {
    const up = { perYear: lambda * pUp, meanSize: 1 / etaUp };
    const down = { perYear: lambda * (1 - pUp), meanSize: -1 / etaDown };
    // The sum of the two rates could round to above λ, and so cost a step more.
    const jumps = { ...exponentialJumps([up, down]), perYear: lambda };
    return withJumps(market, jumps, (smooth) => lognormal(volatility, smooth));
  },
});

/** The jumps one way. The mean size of those down is negative. */
interface Direction {
  perYear: number;
  meanSize: number;
}

function exponentialJumps(directions: Direction[]): Jumps {
  const [up, down] = directions;
  return {
    perYear: up.perYear + down.perYear,
    mostPerStep: MAX_JUMPS_PER_STEP,
    compensator: sumOver(directions, ({ perYear, meanSize }) => (perYear * meanSize) / (1 - meanSize)),
    variance: sumOver(directions, ({ perYear, meanSize }) => 2 * perYear * meanSize * meanSize),
    hasMoment: (power) => power * up.meanSize < 1 || up.perYear === 0,
    drivers: (first) => directions.map(({ perYear }, i) => ({ driver: first + i, perYear })),
    add(count, logReturn, upNormal, downNormal, dt) {
      if (up.perYear > 0) simd.addJumps(count, logReturn, upNormal, up.perYear * dt, up.meanSize);
      if (down.perYear > 0) simd.addJumps(count, logReturn, downNormal, down.perYear * dt, down.meanSize);
    },
    underShareMeasure: () =>
      exponentialJumps(
        directions.map(({ perYear, meanSize }) => ({
          perYear: perYear / (1 - meanSize),
          meanSize: meanSize / (1 - meanSize),
        })),
      ),
  };
}
