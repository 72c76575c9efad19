import { POINT_LIMITS } from '../limits';
import { countPeriods } from '../problem/grid';
import type { Problem } from '../problem/problem';

/**
 * The grids from the coarsest up to the problem's own. Halving downwards, and not doubling upwards, is what lets them
 * end on dates such as 250. Those that miss the dates price an approximation of the contract, which the next level corrects.
 * The ladder stops at its first exact grid, since no finer one has anything to add.
 */
export function ladderTo(problem: Problem): Problem[] {
  const grids = [problem];
  // Two steps' jumps are not the jumps of their summed normals, so such a model has nothing to gain from levels.
  while (grids[0].steps > 1 && !problem.model.jumps) grids.unshift(coarser(grids[0]));
  const firstExact = grids.findIndex((grid) => grid.exact);
  return firstExact < 0 ? grids : grids.slice(0, firstExact + 1);
}

/** About half the steps, keeping to the contract's dates for as long as they allow. */
function coarser(problem: Problem): Problem {
  const { steps, contract } = problem;
  const unit = steps > countPeriods(contract) ? countPeriods(contract) : 1;
  return problem.with({ steps: Math.ceil(steps / unit / 2) * unit });
}

/** The grid of twice the steps, unless it is of no use or beyond the limit. */
export function finer(problem: Problem): Problem | undefined {
  const steps = 2 * problem.steps;
  return problem.exact || steps > POINT_LIMITS.steps ? undefined : problem.with({ steps });
}

/** For `lacks`: measuring a bias takes paths on two grids that stay close. */
export function lacksCoupling(problem: Problem): string | undefined {
  if (!problem.model.jumps || problem.exact) return undefined;
  return problem.discretisation.scheme === 'exact'
    ? 'a model without jumps, or a contract with monitoring dates'
    : 'a model without jumps, whose normals are all increments of Brownian motions';
}
