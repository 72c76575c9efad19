// The cells in which a piecewise tilt is constant: stretches of time, before and after the contract's first passage.
import { brownianDrivers, firstPassage, jumpDrivers } from '../../capabilities/tilting';
import { countPeriods, cutsAlongDates } from '../../problem/grid';
import type { Problem } from '../../problem/problem';
import { featureOf } from './doob-features';

const MAX_STRETCHES = 6;
/** More parameters than this would need more pilot paths than they are worth. */
const MAX_PARAMETERS = 36;
const LEAST_TWO_PHASE_STEPS = 8;

/** Cells are counted stretch by stretch, and within each by phase: 0 before the first passage, and 1 after. */
export interface Layout {
  stretches: number;
  phases: number;
  /** Whether the noise is scaled too. */
  scaled: boolean;
  /** The parameters that take many pilot paths to fit. Those of jumps lean on the model's own. */
  drifts: number;
}

export function layoutOf(problem: Problem, stretches?: number): Layout {
  const phases = problem.steps > 1 && problem.with({ crossings: 'sampled' }).find(firstPassage) ? 2 : 1;
  const driftsPerStretch = phases * brownianDrivers(problem).length;
  stretches ??= Math.min(
    mostStretches(problem),
    Math.max(Math.floor(MAX_PARAMETERS / driftsPerStretch), 1),
    problem.steps,
  );
  return {
    stretches,
    phases,
    scaled: problem.contract.severalRegions && phases === 1 && !problem.find(jumpDrivers),
    // A feature runs much like the plain drift, and telling them apart takes twice the paths.
    drifts: stretches * (driftsPerStretch + (phases === 1 && featureOf(problem) ? 2 : 0)),
  };
}

/**
 * Uneven grids spend their steps differently, so their stretches are laid along the dates, which they share. Not with
 * jumps: a short stretch sees too few of them to fit their tilt.
 */
function followsDates({ grid, model }: Problem): boolean {
  return !grid.isEven && !model.jumps;
}

/** Uneven dates each weigh in their own way, so each period gets a stretch if they are few. */
function mostStretches(problem: Problem): number {
  const periods = followsDates(problem) ? countPeriods(problem.contract) : 1;
  return Math.min(Math.max(periods, MAX_STRETCHES), 2 * MAX_STRETCHES);
}

export function stretchesBySteps(problem: Problem, stretches: number): number[] {
  const { steps } = problem.grid;
  if (!followsDates(problem) || stretches === steps.length)
    return steps.map(({ index }) => stretchOf(index, steps.length, stretches));
  const ends = cutsAlongDates(problem.contract, stretches);
  return steps.map(({ start, dt }) => ends.findIndex((end) => start + dt / 2 <= end));
}

/** The time at the middle of each stretch. */
export function middlesOf(problem: Problem, stretches: number): number[] {
  if (followsDates(problem))
    return cutsAlongDates(problem.contract, stretches).map((end, i, ends) => (end + (ends[i - 1] ?? 0)) / 2);
  return Array.from({ length: stretches }, (_, stretch) => ((stretch + 0.5) * problem.grid.maturity) / stretches);
}

/** The stretch that holds the middle of a step. */
export function stretchOf(step: number, steps: number, stretches: number): number {
  return Math.floor(((step + 0.5) * stretches) / steps);
}

/**
 * A continuous extremum is drawn by a normal that no tilt moves. In one long step, the paths that reach the level by
 * that alone have weights of nearly infinite variance. Where any grid is exact, a few steps let the tilt change there.
 */
export function withStepsForTwoPhases(problem: Problem): Problem {
  const drawsExtremum = problem.exact && problem.monitor.drivers > 0 && problem.find(firstPassage);
  const steps = LEAST_TWO_PHASE_STEPS;
  return drawsExtremum && problem.steps < steps ? problem.with({ steps }) : problem;
}
