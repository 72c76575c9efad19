import { countPeriods } from '../../problem/grid';
import type { Problem } from '../../problem/problem';

/** So coarse a grid costs little, and shows the bias magnified, so that sampling error hardly blurs it. */
export const COARSENING = 4;

/** The problem on a quarter of the steps, or on `fewestSteps`. Undefined if its dates do not allow even half. */
export function coarsened(problem: Problem, fewestSteps: number): Problem | undefined {
  const dates = countPeriods(problem.contract);
  const steps = Math.ceil(Math.max(problem.steps / COARSENING, fewestSteps, problem.model.fewestSteps) / dates) * dates;
  return 2 * steps <= problem.steps ? problem.with({ steps }) : undefined;
}
