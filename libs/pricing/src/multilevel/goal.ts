// A tolerance, and the cap on the work spent to meet it.
import { z } from 'zod';
import { issueAt, type PointIssue } from '../errors';
import * as field from '../fields';
import type { Problem, Work } from '../problem/problem';
import type { Warning } from '../warning';
import type { Bias } from './convergence';
import { finer } from './ladder';
import { totalOf, type Level, type Total } from './level';

const DEFAULT_RELATIVE_TOLERANCE = 0.01;

/** The bias and the standard error may each be so much of the tolerance. What is left covers the error in the bias. */
export const BIAS_SHARE = 0.5;
export const NOISE_SHARE = 0.8;

export const LEAST_SAMPLES = 256;

/** The share of the cap to spend looking for paying paths. A rarer event could not be priced within it anyway. */
const SEARCH_SHARE = 1 / 32;
/** On coarser grids than this, small corrections do not yet show a small bias. */
const LEAST_FINEST_STEPS = 8;

export const goalFields = {
  tolerance: z.number().positive().optional().describe("One run's target root mean square error"),
  relativeTolerance: field.share.optional().describe('That error as a share of the price'),
  maxPathSteps: z.int().min(1e6).max(1e15).default(5e9).describe('The most work that a run spends on a tolerance'),
};
export type GoalSpec = z.output<z.ZodObject<typeof goalFields>>;

export function completeGoal<Spec extends GoalSpec>(spec: Spec): Spec {
  return spec.tolerance === undefined
    ? { ...spec, relativeTolerance: spec.relativeTolerance ?? DEFAULT_RELATIVE_TOLERANCE }
    : spec;
}

export function checkGoal({ tolerance, relativeTolerance }: GoalSpec): PointIssue[] {
  if (tolerance === undefined || relativeTolerance === undefined) return [];
  return issueAt('relativeTolerance', 'cannot be given with `tolerance`. Keep one of them');
}

/** With a tolerance, `simulation.steps` is only the least that the finest grid has. */
export function leastFinestSteps(fewest: number): number {
  return Math.min(fewest, LEAST_FINEST_STEPS);
}

/** Where samples are cheap a level starts with more, since stopping on a variance seen in few of them biases the mean. */
export function firstSamples({ steps }: Problem): number {
  return Math.min(Math.max(Math.round(32_768 / steps), LEAST_SAMPLES), 16 * LEAST_SAMPLES);
}

/** Takes the contract to be near the money, since nothing cheap tells how rarely it pays. */
export function roughGoalCost(spec: GoalSpec, { model, steps }: Problem): number {
  const typicalPrice = 0.05 * model.assets[0].spot;
  const relative = spec.relativeTolerance ?? (spec.tolerance ?? 0) / typicalPrice;
  return Math.min(steps * (8 * LEAST_SAMPLES + 10 / (relative * relative)), spec.maxPathSteps);
}

const outOfWork: Warning = {
  code: 'tolerance-missed',
  message:
    'The tolerance could not be met within maxPathSteps, so this is the best estimate for that work. Raise either of them, or for a rare event try auto.',
};

const outOfSteps: Warning = {
  code: 'tolerance-missed',
  message:
    'The tolerance needs a finer grid than the limit on steps allows, so some bias is left. Raise the tolerance, or try another scheme.',
};

export class Goal {
  private searchStart = 0;

  constructor(
    private readonly spec: GoalSpec,
    private readonly work: Work,
  ) {}

  /** In units of price. An estimate lost in its own noise is no guide, so that noise stands in for it. */
  tolerance({ estimate, stdError }: Total): number {
    const { tolerance, relativeTolerance = DEFAULT_RELATIVE_TOLERANCE } = this.spec;
    return tolerance ?? relativeTolerance * Math.max(Math.abs(estimate), stdError);
  }

  get workLeft(): number {
    return Math.max(this.spec.maxPathSteps - this.work.pathSteps, 0);
  }

  /** Whether to go on sampling where too few paths have paid to plan by. */
  get keepsSearching(): boolean {
    return this.work.pathSteps - this.searchStart < SEARCH_SHARE * this.spec.maxPathSteps;
  }

  /** The pilots start from fresh paths. If any paid while the grids were chosen, they get as long to find their own. */
  renewSearch(discarded: readonly Level[]): void {
    if (discarded.some(({ tally }) => tally.hits > 0)) this.searchStart = this.work.pathSteps;
  }

  /** Says why so many samples of the pilots' levels will fall short, if they will. */
  warnings(pilots: Level[], samples: number[], bias: Bias | null): Warning[] {
    const tolerance = this.tolerance(totalOf(pilots));
    const variance = pilots.reduce((sum, { values }, index) => sum + values.variance / samples[index], 0);
    const left = bias?.size ?? Infinity;
    const met = Math.sqrt(variance + left * left) <= tolerance;
    if (met && bias?.settled && pilots.every((pilot) => pilot.isResolved(tolerance))) return [];
    const atLimit = !finer(pilots[pilots.length - 1].grids.fine);
    return [atLimit && left > BIAS_SHARE * tolerance ? outOfSteps : outOfWork];
  }
}
