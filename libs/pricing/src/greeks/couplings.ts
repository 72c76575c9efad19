// The ways to price a stencil's problems together. Each leaves every price unbiased, and they differ in how much of
// the noise cancels from the differences.
import { Random, withArena } from '@tailrun/kernels';
import { paysOnExtremum } from '../capabilities/greeks';
import { firstPassage } from '../capabilities/tilting';
import { featureOf } from '../importance/measures/doob-features';
import type { Problem } from '../problem/problem';
import type { FrozenMethod, PathSampling } from '../sampling/frozen';
import type { Vector } from '../vectors';
import { inLockstep, simulated } from './lockstep';
import { expectsSameJumps, mapsOnto, spreadOfWeights } from './same-paths';
import { MIDDLE } from './stencil';

export interface Coupling {
  name: string;
  /** The share of the price's samples that makes five problems cost about as much as one price. */
  share: number;
  /** For each size, the price of each problem. */
  prices(problems: readonly Problem[], sizes: readonly number[], seed: number): Vector[];
}

const LOCKSTEP_SHARE = 3 / 8;
const SEPARATE_SHARE = 1 / 4;

/** Bumping with common random numbers, which suits every method and problem. */
export function commonNoise(method: FrozenMethod, problems: readonly Problem[]): Coupling {
  const { paths } = method;
  return paths && (!paths.proposal || canShareTilt(allSimulated(problems, paths)))
    ? sameNormals(paths)
    : sameSeed(method);
}

/**
 * A tilt that aims each path at a barrier or a strike would aim a bumped problem's paths at the wrong one, and leave
 * undrawn those that matter most. One of the jumps keeps no law for the normals that bring none, though at another rate
 * they would.
 */
function canShareTilt(problems: readonly Problem[]): boolean {
  const leader = problems[MIDDLE];
  const aims = leader.find(firstPassage) ? !leader.find(paysOnExtremum) : featureOf(leader) !== undefined;
  return !aims && problems.every((problem) => expectsSameJumps(leader, problem));
}

function sameSeed(method: FrozenMethod): Coupling {
  return {
    name: 'same seed',
    share: SEPARATE_SHARE,
    prices(problems, sizes, seed) {
      const byProblem = problems.map((problem) => withArena(() => method.replicate(problem, sizes, new Random(seed))));
      return sizes.map((_, replicate) => byProblem.map((prices) => prices[replicate]));
    },
  };
}

function sameNormals(paths: PathSampling): Coupling {
  return {
    name: 'same normals',
    share: LOCKSTEP_SHARE,
    prices: (problems, sizes, seed) =>
      withArena(() => inLockstep(allSimulated(problems, paths), paths, sizes, new Random(seed))),
  };
}

/**
 * The likelihood ratio method, with the spread of its weights from the middle problem to the next. Undefined where it
 * does not apply, or would change no weight.
 */
export function samePaths(
  { paths }: FrozenMethod,
  problems: readonly Problem[],
): (Coupling & { spread: number }) | undefined {
  if (!paths) return undefined;
  const maps = mapsOnto(simulated(problems[MIDDLE], paths), simulated(problems[MIDDLE + 1], paths));
  const spread = maps ? spreadOfWeights(maps) : 0;
  if (spread === 0) return undefined;
  return {
    name: 'same paths',
    share: LOCKSTEP_SHARE,
    spread,
    prices(nearer, sizes, seed) {
      const drawn = allSimulated(nearer, paths);
      const allMaps = drawn.map((problem, node) => (node === MIDDLE ? [] : mapsOnto(drawn[MIDDLE], problem)));
      return withArena(() => inLockstep(drawn, paths, sizes, new Random(seed), allMaps));
    },
  };
}

function allSimulated(problems: readonly Problem[], paths: PathSampling): Problem[] {
  return problems.map((problem) => simulated(problem, paths));
}
