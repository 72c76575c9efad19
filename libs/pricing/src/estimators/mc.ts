// Plain Monte Carlo: the mean payoff of independent paths.
import { z } from 'zod';
import * as field from '../fields';
import { plainRisk } from '../risk/plain';
import { frozenPaths } from '../sampling/frozen-paths';
import { Sampler } from '../sampling/sampler';
import { defineEstimator } from './definition';

export const mc = defineEstimator({
  schema: z.strictObject({ type: z.literal('mc'), samples: field.samples(100_000) }),
  roughCost: ({ samples }, problem) => samples * problem.steps,
  run: (problem, { samples }, random) => ({
    ...new Sampler({ fine: problem }, random).tally(samples).outcome(),
    frozen: frozenPaths(samples, { quasiRandom: false }),
  }),
  greeks: true,
  risk: (loss, { samples }, random) => plainRisk(loss, samples, random),
});
