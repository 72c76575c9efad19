// Kou's double-exponential jump diffusion (2002). Its drivers are the diffusion, the total of a step's jumps up, and
// the total of its jumps down.
import { z } from 'zod';
import { shareMeasure } from '../capabilities/tilting';
import * as field from '../fields';
import type { Model } from '../problem/model';
import { sumOver } from '../vectors';
import { defineModel, modelSchema } from './definition';
import { jumpDynamics, riskNeutral, underShareMeasure, type JumpDiffusion, type Jumps } from './jumps';

/** The series that inverts a step's jumps grows with their number, and at some hundreds it underflows. */
const MAX_JUMPS_PER_STEP = 10;

const schema = modelSchema('kou', {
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
});
type Kou = field.InYears<z.output<typeof schema>>;

export const kou = defineModel({
  schema,
  schemes: ['exact'],

  model(spec, { rate, quotes: [quote], horizon }) {
    const { volatility, lambda, pUp, etaUp, etaDown } = spec;
    const jumpVariance = 2 * lambda * (pUp / (etaUp * etaUp) + (1 - pUp) / (etaDown * etaDown));
    const modelOf = (process: JumpDiffusion, jumpsPerYear: number): Model => ({
      rate,
      assets: [{ ...quote, volatility: Math.sqrt(volatility * volatility + jumpVariance), loadings: [1] }],
      brownian: lambda === 0,
      jumps: lambda > 0,
      hasMoment: (power) => power < etaUp || lambda * pUp === 0,
      fewestSteps: Math.ceil((jumpsPerYear * horizon) / MAX_JUMPS_PER_STEP),
      accurateSteps: () => 1,
      dynamics() {
        const dynamics = jumpDynamics(process);
        return { ...dynamics, offers: [...dynamics.offers, shareMeasure.offer(() => shareModelOf(process))] };
      },
    });
    const shareModelOf = (process: JumpDiffusion): Model => {
      const shared = underShareMeasure(process);
      return modelOf(
        shared,
        sumOver(shared.jumps, ({ perYear }) => perYear),
      );
    };
    return modelOf(riskNeutral(quote.carry, volatility, jumpsOf(spec)), lambda);
  },
});

function jumpsOf({ lambda, pUp, etaUp, etaDown }: Kou): Jumps[] {
  return [
    { perYear: lambda * pUp, meanSize: 1 / etaUp, driver: 1 },
    { perYear: lambda * (1 - pUp), meanSize: -1 / etaDown, driver: 2 },
  ].filter(({ perYear }) => perYear > 0);
}
