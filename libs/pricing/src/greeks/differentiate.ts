// Differentiates one price along one bump. Pilots choose the coupling and the size of the bump, and fresh paths then
// give the differences, so that the choice brings no bias and their error bar holds.
import type { Random } from '@tailrun/kernels';
import { countPeriods } from '../problem/grid';
import type { Problem } from '../problem/problem';
import type { FrozenMethod } from '../sampling/frozen';
import type { Bump } from './bump';
import { commonNoise, samePaths, type Coupling } from './couplings';
import { Differences, stencilOf, type Stencil } from './stencil';

/** Bounds on `Differences.reach`. At the most, the bias is about 0.1% of a derivative's size. */
export const REACH = { least: 0.02, first: 0.3, most: 0.4, refused: 0.6, retried: 0.2 };
const MOST_REPEATS = 2;
const PILOT = { replicates: 8, share: 1 / 16, rounds: 4 };
/** A bump that must shrink by more than this was too wide to show by how much, and is tried again. */
const MOST_SHRINKING = 3;
/** The likelihood ratio method gains nothing from a wide bump, and loses where its weights spread further than this. */
const SAME_PATHS = { shrinking: 2, spread: 0.1 };
const LEAST_SIZE = 2;

interface Plan {
  coupling: Coupling;
  spacing: number;
  /** What the pilot foretells of `Differences.noise`. */
  noise: number;
}

export interface Derivatives {
  differences: Differences;
  coupling: string;
  /** Of each problem. */
  paths: number;
}

export function differentiate(bump: Bump, method: FrozenMethod, random: Random): Derivatives {
  const order = bump.greeks.some(({ second }) => second !== 0) ? 2 : 1;

  function measure(coupling: Coupling, spacing: number, replicates: number, share: number): Differences {
    const stencil = stencilOf(bump, spacing);
    const sizes = sizesOf(share * coupling.share * method.samples, replicates);
    const prices = coupling.prices(problemsAt(bump, stencil), sizes, random.below(Number.MAX_SAFE_INTEGER));
    return new Differences(stencil, bump.scale, prices);
  }
  const pathsOf = ({ share }: Coupling): number => share * method.samples;
  const pilot = (coupling: Coupling, spacing: number): Differences =>
    measure(coupling, spacing, PILOT.replicates, PILOT.share);

  function planCommonNoise(): Plan {
    const coupling = commonNoise(method, problemsAt(bump, stencilOf(bump, REACH.first * bump.scale)));
    for (let [spacing, round] = [REACH.first * bump.scale, 1]; ; round++) {
      const seen = pilot(coupling, spacing);
      // A pilot may have missed the few paths that cross a kink or a jump, and each of them adds this much.
      const unseen = 1 / (PILOT.share * pathsOf(coupling) * seen.reach);
      // If nothing moved it shows no noise, and yet a narrower bump would only make those paths fewer.
      if (seen.isFlat && seen.level > 0) return { coupling, spacing, noise: unseen };
      const wanted = (Math.abs(seen.stencil.step) * reachFor(seen.noise(1) * Math.sqrt(PILOT.share))) / seen.reach;
      const shrinking = Math.abs(seen.stencil.step / stencilOf(bump, wanted).step);
      // Crossings make the noise of f′ grow as 1/√h, and that of f″ faster.
      const noise = Math.max(seen.noise(order), unseen) * (order === 1 ? Math.sqrt(shrinking) : shrinking);
      if (shrinking <= MOST_SHRINKING || round === PILOT.rounds) return { coupling, spacing: wanted, noise };
      spacing = wanted;
    }
  }

  function planSamePaths(widest: number): Plan | undefined {
    const stencil = stencilOf(bump, widest);
    const coupling = samePaths(method, problemsAt(bump, stencil));
    if (!coupling) return undefined;
    const spacing = Math.min(widest, (Math.abs(stencil.step) * SAME_PATHS.spread) / coupling.spread);
    return { coupling, spacing, noise: pilot(coupling, spacing).noise(order) };
  }

  const common = planCommonNoise();
  const weighted = planSamePaths(common.spacing / SAME_PATHS.shrinking);
  const { coupling, spacing } = weighted && weighted.noise < common.noise ? weighted : common;
  let differences = measure(coupling, spacing, method.replicates, 1);
  // The pilots' noise can hide how fast the price changes.
  for (let round = 0; differences.reach > REACH.refused && round < MOST_REPEATS; round++) {
    const narrower = (Math.abs(differences.stencil.step) * REACH.retried) / differences.reach;
    differences = measure(coupling, narrower, method.replicates, 1);
  }
  return { differences, coupling: coupling.name, paths: pathsOf(coupling) };
}

/** The reach r at which the bias, r⁴/30, is a sixth of the error of a hundred runs that each have this noise. */
function reachFor(noise: number): number {
  return Math.min(Math.max(Math.sqrt(Math.sqrt(noise / 2)), REACH.least), REACH.most);
}

/** They differ a little, or else a digital's count of paying Sobol' points could be the same in all. */
function sizesOf(samples: number, replicates: number): number[] {
  const size = Math.max(Math.round(samples / replicates), LEAST_SIZE);
  return Array.from({ length: replicates }, (_, i) => (size >= 4 * replicates ? size - i : size));
}

/** On one number of steps, which is a multiple of the price's if a bump asks for more. */
function problemsAt(bump: Bump, { nodes }: Stencil): Problem[] {
  const problems = nodes.map(bump.problemAt);
  const { steps } = bump.problemAt(0);
  const needed = problems.map((problem) =>
    Math.max(problem.steps, problem.model.fewestSteps, countPeriods(problem.contract)),
  );
  const common = steps * Math.ceil(Math.max(...needed) / steps);
  return problems.map((problem) => (problem.steps === common ? problem : problem.with({ steps: common })));
}
