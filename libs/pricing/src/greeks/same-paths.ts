// The likelihood ratio method (Broadie and Glasserman 1996) as a change of variables. Where each step is Gaussian with
// known coefficients, a bumped model reaches the very same spots on slightly different normals. A payoff's jumps then
// cancel from the differences, and only the paths' weights are left.
import { log, withArena } from '@tailrun/kernels';
import { additiveNoise, gaussianStep } from '../capabilities/conditioning';
import { jumpDrivers } from '../capabilities/tilting';
import type { Problem } from '../problem/problem';
import { sumOver, type Vector } from '../vectors';

/** Of a step's first normal: z′ = shift + factor·z. */
export interface NormalMap {
  shift: number;
  factor: number;
}

/** The values of the other normals at which a step is probed: the first brings no jump, and the rest do. */
const PROBES = [-8, 3, 6, 8];
const ROUNDING = 1e-11;

/** For each step, the map by which `bumped` follows the spots of `problem`. Undefined if there is none. */
export function mapsOnto(problem: Problem, bumped: Problem): NormalMap[] | undefined {
  if (!hasKnownSteps(problem) || !expectsSameJumps(problem, bumped)) return undefined;
  const [leading, following] = [problem, bumped].map(probeSteps);
  const spotGap = log(problem.model.assets[0].spot / bumped.model.assets[0].spot);
  const maps: NormalMap[] = [];
  for (const [index, own] of following.entries()) {
    const { mean, deviation, jumps } = leading[index];
    const hasSameJumps = jumps.every((value, i) => Math.abs(value - own.jumps[i]) <= ROUNDING);
    if (!hasSameJumps || !(deviation > 0 && own.deviation > 0)) return undefined;
    const gap = mean - own.mean + (index === 0 ? spotGap : 0);
    maps.push({ shift: gap / own.deviation, factor: deviation / own.deviation });
  }
  return maps;
}

/** The standard deviation of the logarithm of the weights that these maps bring. */
export function spreadOfWeights(maps: readonly NormalMap[]): number {
  return Math.sqrt(sumOver(maps, ({ shift, factor }) => shift * shift + 2 * (factor - 1) * (factor - 1)));
}

/** Whether as many jumps of each kind are expected in each step. */
export function expectsSameJumps(problem: Problem, bumped: Problem): boolean {
  const [own, other] = [problem, bumped].map((one) =>
    (one.find(jumpDrivers) ?? []).flatMap(({ perYear }) => one.grid.steps.map(({ dt }) => perYear * dt)),
  );
  return own.every((expected, i) => expected === other[i]);
}

/** A contract's own normals would decide its touches differently, even between the same spots. */
function hasKnownSteps(problem: Problem): boolean {
  const { dynamics, monitor } = problem;
  const isAdditive = problem.find(gaussianStep) !== undefined && problem.find(additiveNoise) !== undefined;
  return isAdditive && dynamics.initialState.length === 0 && monitor.drivers === 0;
}

/** `jumps` holds how far they move the log return at each probe. */
function probeSteps(problem: Problem): { mean: number; deviation: number; jumps: Vector }[] {
  const stepToMean = problem.get(gaussianStep);
  return withArena(() => {
    const block = problem.createBlock(PROBES.length);
    for (const normal of block.normals) normal.set(PROBES);
    return problem.grid.steps.map((step) => {
      problem.start(block, PROBES.length);
      stepToMean(block, step, block.payoff);
      const [mean, ...withJumps] = block.logReturns[0];
      const jumps = withJumps.map((moved) => moved - mean);
      return { mean, deviation: block.payoff[0], jumps };
    });
  });
}
