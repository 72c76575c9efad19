// Kou's double-exponential jump diffusion (2002). Its drivers are the diffusion, the total of a step's jumps up, and
// the total of its jumps down.
import { simd } from '@tailrun/kernels';
import { z } from 'zod';
import * as field from '../fields';
import type { Block } from '../problem/block';
import type { Grid } from '../problem/grid';
import type { Dynamics } from '../problem/market';
import type { Warning } from '../warning';
import { defineModel } from './definition';
import { esscherTilting, jumpCumulant, type Jumps } from './jumps';

/** The series that inverts a step's jumps grows with their number, and at some hundreds it underflows. */
const MAX_JUMPS_PER_STEP = 10;

const schema = z.strictObject({
  type: z.literal('kou'),
  spot: field.price,
  rate: field.rate,
  volatility: field.volatility,
  lambda: z.number().min(0).max(1000).describe('Jumps per year'),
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
  dividend: field.rate.default(0),
});
type Kou = z.output<typeof schema>;

const infiniteVariance: Warning = {
  code: 'infinite-variance',
  message:
    'With etaUp at or below 2 this payoff has infinite variance, so plain error bars are too small. Use cross-entropy or auto, which tilt the jumps, or price the put and use parity.',
};

export const kou = defineModel({
  schema,
  schemes: ['exact'],

  market(spec, maturity) {
    const { spot, rate, dividend, volatility, lambda, pUp, etaUp, etaDown } = spec;
    const jumpVariance = 2 * lambda * (pUp / (etaUp * etaUp) + (1 - pUp) / (etaDown * etaDown));
    return {
      rate,
      assets: [
        { spot, carry: rate - dividend, volatility: Math.sqrt(volatility * volatility + jumpVariance), loadings: [1] },
      ],
      brownian: lambda === 0,
      jumps: lambda > 0,
      accurateSteps: () => 1,
      fewestSteps: Math.ceil((lambda * maturity) / MAX_JUMPS_PER_STEP),
      dynamics: (grid) => kouDynamics(spec, grid),
      unboundedPayoffWarning: etaUp <= 2 && lambda * pUp > 0 ? infiniteVariance : undefined,
    };
  },
});

function jumpsOf({ lambda, pUp, etaUp, etaDown }: Kou): Jumps[] {
  return [
    { perYear: lambda * pUp, meanSize: 1 / etaUp, driver: 1 },
    { perYear: lambda * (1 - pUp), meanSize: -1 / etaDown, driver: 2 },
  ].filter(({ perYear }) => perYear > 0);
}

function kouDynamics(spec: Kou, grid: Grid): Dynamics {
  const { dt } = grid;
  const { rate, dividend, volatility } = spec;
  const jumps = jumpsOf(spec);
  const drift = rate - dividend - (volatility * volatility) / 2 - jumpCumulant(jumps, 1);
  const shock = volatility * Math.sqrt(dt);

  function jump({ count, logReturns, normals }: Block): void {
    for (const { perYear, meanSize, driver } of jumps)
      simd.addJumps(count, logReturns[0], normals[driver], perYear * dt, meanSize);
  }

  return {
    drivers: 3,
    initialState: [],
    stepVariance: shock * shock,
    step(block) {
      simd.stepLognormal(block.count, block.logReturns[0], block.normals[0], drift * dt, shock);
      jump(block);
    },
    stepToCentre(block, spread) {
      simd.affine(block.count, block.logReturns[0], block.logReturns[0], 1, drift * dt);
      jump(block);
      simd.fill(block.count, spread, shock);
    },
    tilting: esscherTilting({ drift, volatility, jumps }, grid),
  };
}
