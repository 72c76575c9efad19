// Where to start tuning. A pilot in which nothing pays has no variance to reduce, so the drift is first led towards
// the paying paths: each round moves it to the mean of the paths that came closest.
import { column, withArena, type Random } from '@tailrun/kernels';
import { BLOCK_SIZE } from '../problem/block';
import { countPeriods } from '../problem/grid';
import type { Problem } from '../problem/problem';
import { TiltedNormals } from './measures/polynomial-tilt';
import { type Family, type Tilt } from './tilt';

const CLOSEST_PATHS = Math.floor(0.1 * BLOCK_SIZE);
/** A round moves the drift by up to 1.75 standard deviations, so these reach any event that a double can hold. */
const MAX_ROUNDS = 30;
/** Enough for the drift to lead to a barrier and back, where a single step would leave that to the bridge. */
const LEAST_STEPS = 16;
/** Standard deviations from which the search sets out on either side, where the contract may pay on both. */
const SIDES = [3, -3];

/** A start for each region in which the contract may pay. */
export function findStarts(problem: Problem, family: Family, random: Random): Tilt[] {
  const { severalRegions } = problem.contract;
  const dates = countPeriods(problem.contract);
  const steps = Math.max(problem.steps, Math.ceil(LEAST_STEPS / dates) * dates);
  // A weighted touch makes every path pay a little, and hides how far it is from the barrier.
  const searched = problem.with({ steps, crossings: 'sampled' });
  return (severalRegions ? SIDES : [0]).map((deviations) => {
    const found = withArena(() => approach(searched, driftOfSpot(problem, deviations), random));
    return restrict(found, family);
  });
}

function driftOfSpot({ dynamics, model }: Problem, deviations: number): Tilt {
  const [{ loadings }] = model.assets;
  return Array.from({ length: dynamics.drivers }, (_, driver) => ({
    shifts: [deviations * (loadings[driver] ?? 0), 0, 0],
    scale: 1,
  }));
}

function approach(problem: Problem, from: Tilt, random: Random): Tilt {
  const block = problem.createBlock();
  const shortfalls = column(BLOCK_SIZE);
  let best = { tilt: from, distance: Infinity };
  let { tilt } = best;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const normals = new TiltedNormals(problem, [{ tilt, share: 1 }], random);
    problem.simulate(block, BLOCK_SIZE, normals);
    problem.shortfall(block, shortfalls);
    const distance = shortfalls.toSorted()[CLOSEST_PATHS];
    // No drift helps a path to stay in a corridor, and none makes an impossible contract pay.
    if (!(distance < best.distance)) break;
    best = { tilt, distance };
    if (distance === 0) break;

    const closest = [...shortfalls.keys()].filter((path) => shortfalls[path] <= distance);
    tilt = normals.components.map((components) => ({
      shifts: components.map((values) => closest.reduce((sum, path) => sum + values[path], 0) / closest.length),
      scale: 1,
    }));
  }
  return best.tilt;
}

/** A family with no drift reaches as far by a wider scale. */
function restrict(tilt: Tilt, family: Family): Tilt {
  return tilt.map(({ shifts }) => ({
    shifts: shifts.map((shift, degree) => (degree < family.shifts ? shift : 0)),
    scale: family.shifts === 0 ? Math.sqrt(1 + shifts[0] * shifts[0]) : 1,
  }));
}
