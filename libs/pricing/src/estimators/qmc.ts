// Randomised quasi-Monte Carlo: Sobol' points through a Brownian bridge.
import { z } from 'zod';
import * as field from '../fields';
import { frozenPaths } from '../sampling/frozen-paths';
import { LEAST_RANDOMISED_SAMPLES, randomisedEstimate } from '../sampling/randomised';
import { defineEstimator } from './definition';

export const qmc = defineEstimator({
  schema: z.strictObject({ type: z.literal('qmc'), samples: field.samples(65_536, LEAST_RANDOMISED_SAMPLES) }),
  roughCost: ({ samples }, problem) => samples * (problem.steps + 4),
  run: (problem, { samples }, random) => ({
    ...randomisedEstimate({ fine: problem }, samples, random),
    frozen: frozenPaths(samples, { quasiRandom: true }),
  }),
  greeks: true,
});
