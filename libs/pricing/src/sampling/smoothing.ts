// A digital's payoff jumps, so paths on two grids that straddle the strike would differ by all of it. Its expectation
// over the last normal has the same mean and is smooth (Glasserman 2004, section 7.2).
import { simd } from '@tailrun/kernels';
import { chanceBeyond, digitalPayoff, gaussianStep, type ChanceBeyond } from '../capabilities/conditioning';
import type { Monitor } from '../problem/contract';
import type { Transition } from '../problem/model';
import type { Problem } from '../problem/problem';

/** An exact problem is left alone: smoothing its one step would be the closed form, and no simulation. */
export function isSmoothable(problem: Problem): boolean {
  return !problem.exact && problem.find(digitalPayoff) !== undefined && chanceOf(problem) !== undefined;
}

/** Where it can be, the problem whose last first normal is the block's + `unknown` × one that is integrated out. */
export function smoothed(problem: Problem, unknown = 1): Problem {
  const writeChance = chanceOf(problem);
  if (!writeChance || !isSmoothable(problem)) return problem;
  const { model, contract, dynamics, monitor } = problem;
  const digital = problem.get(digitalPayoff);

  const step: Transition = (block, step) => {
    if (!step.isLast) return dynamics.step(block, step);
    if (unknown === 1) simd.fill(block.count, block.normals[0], 0);
    writeChance(block, step, block.paying, digital, unknown);
  };
  const settle: Monitor['settle'] = ({ count, payoff, paying }) =>
    simd.affine(count, payoff, paying, digital.payout, 0);
  return problem.replacing({
    model: { ...model, dynamics: () => ({ ...dynamics, step }) },
    contract: { ...contract, monitor: () => ({ ...monitor, settle }) },
  });
}

/** A coarse path is smoothed over the last fine step alone, so that the two share all the noise before that. */
export function smoothedOverFineStep(coarse: Problem, fine: Problem): Problem {
  const lastStep = ({ grid }: Problem): number => grid.steps[grid.length - 1].dt;
  return smoothed(coarse, Math.sqrt(lastStep(fine) / lastStep(coarse)));
}

function chanceOf(problem: Problem): ChanceBeyond | undefined {
  const stepToMean = problem.find(gaussianStep);
  if (!stepToMean) return problem.find(chanceBeyond);
  return (block, step, out, { level, side }, unknown) => {
    const deviation = block.payoff;
    stepToMean(block, step, deviation);
    simd.gaussianChance(block.count, out, block.logReturns[0], deviation, block.normals[0], unknown, level, side);
  };
}
