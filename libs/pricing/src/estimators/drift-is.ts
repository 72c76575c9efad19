// Importance sampling by a constant drift of the Brownian motion: section VI of Milani et al. (2025).
import type { Random } from '@tailrun/kernels';
import { z } from 'zod';
import { issueAt } from '../errors';
import * as field from '../fields';
import { constantDrift, feedbackDrift } from '../importance/measures/feedback-drift';
import { nearestPayingPoint } from '../importance/nearest-paying';
import { withSecondOpinion } from '../importance/second-opinion';
import type { Problem } from '../problem/problem';
import { Sampler } from '../sampling/sampler';
import { scaled, zeros, type Vector } from '../vectors';
import { defineEstimator } from './definition';

const drift = z.number().min(-1000).max(1000);

export const driftIs = defineEstimator({
  schema: z.strictObject({
    type: z.literal('drift-is'),
    samples: field.samples(100_000),
    drift: z
      .union([drift, field.perAsset(drift)], { error: 'expected a number from −1000 to 1000, or a list of them' })
      .optional()
      .describe('Added to the Brownian motion per year. A list gives one for each driver'),
  }),

  check({ drift }, { dynamics: { drivers } }) {
    if (!Array.isArray(drift) || drift.length === drivers) return [];
    const message = `needs one value for each of the model's ${drivers} driver(s), but has ${drift.length}`;
    return issueAt('drift', message);
  },

  roughCost: ({ samples }, problem) => samples * problem.steps,

  run(problem, { samples, drift }, random) {
    const { maturity } = problem.grid;
    const drifts = drift === undefined ? aimedDrifts(problem, random) : perDriver(drift, problem);
    const proposal = feedbackDrift(constantDrift(scaled(drifts, Math.sqrt(maturity))));
    const outcome = new Sampler({ fine: problem, proposal }, random).tally(samples).outcome({
      drifts: drifts
        .slice(0, 64)
        .map((value, i) => ({ name: `driver ${i + 1}`, times: [0, maturity], values: [value, value] })),
    });
    return withSecondOpinion(outcome, problem, random);
  },
});

/** One number drifts each asset's diffusion, and leaves variance and jumps alone. */
function perDriver(drift: number | number[], { dynamics, model }: Problem): Vector {
  if (Array.isArray(drift)) return drift;
  return zeros(dynamics.drivers).map((_, driver) => (driver < model.assets.length ? drift : 0));
}

/** Where there are other ways to pay, a drift towards one would hide the rest, and the error bar would not show it. */
function aimedDrifts(problem: Problem, random: Random): Vector {
  if (!problem.model.brownian || problem.contract.severalRegions) return zeros(problem.dynamics.drivers);
  return scaled(nearestPayingPoint(problem, random), 1 / Math.sqrt(problem.grid.maturity));
}
