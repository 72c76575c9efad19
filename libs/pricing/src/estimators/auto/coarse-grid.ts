import { corridor } from '../../capabilities/conditioning';
import { countPeriods } from '../../problem/grid';
import type { Problem } from '../../problem/problem';

/** So coarse a grid costs little, and shows the bias magnified, so that sampling error hardly blurs it. */
export const COARSENING = 4;
const LEAST_PILOT_STEPS = 16;

/** The problem on a quarter of the steps, or on `fewestSteps`. Undefined if its dates do not allow even half. */
export function coarsened(problem: Problem, fewestSteps: number): Problem | undefined {
  const dates = countPeriods(problem.contract);
  const steps = Math.ceil(Math.max(problem.steps / COARSENING, fewestSteps, problem.model.fewestSteps) / dates) * dates;
  return 2 * steps <= problem.steps ? problem.with({ steps }) : undefined;
}

/**
 * The grid on which a method is chosen and tuned. Where time is stepped, a contract with many dates is thinned to a
 * quarter of them, unless a single date can matter to the tilt: as a gap in a corridor, or as a region of its own.
 */
export function pilotGridOf(problem: Problem): Problem {
  const thinned = Math.ceil(problem.steps / COARSENING);
  const canThin = !problem.exact && !problem.contract.severalRegions && !problem.find(corridor);
  const isEnough = thinned >= Math.max(LEAST_PILOT_STEPS, problem.model.fewestSteps);
  return coarsened(problem, LEAST_PILOT_STEPS) ?? (canThin && isEnough ? problem.with({ steps: thinned }) : problem);
}
