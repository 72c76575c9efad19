// A digital's payoff jumps, so paths on two grids that straddle the strike would differ by all of it. Its expectation
// over the last normal has the same mean and is smooth (Glasserman 2004, section 7.2).
import { simd } from '@tailrun/kernels';
import { chanceBeyond, digitalPayoff, gaussianStep } from '../capabilities/conditioning';
import type { Block } from '../problem/block';
import type { Problem } from '../problem/problem';

/** An exact problem is left alone: smoothing its one step would be the closed form, and no simulation. */
export function isSmoothed(problem: Problem): boolean {
  return (
    !problem.exact && !!problem.find(digitalPayoff) && !!(problem.find(chanceBeyond) ?? problem.find(gaussianStep))
  );
}

/** Takes the place of the last step and of `settle`. The first normal is the block's plus `unknown` times a fresh one. */
export function settleSmoothed(problem: Problem, block: Block, unknown: number): void {
  const digital = problem.get(digitalPayoff);
  const step = problem.grid.steps[problem.steps - 1];
  const { count, payoff, paying, logReturns, normals } = block;
  problem.beginStep(block);
  const writeChance = problem.find(chanceBeyond);
  if (writeChance) {
    writeChance(block, step, paying, digital, unknown);
  } else {
    const deviation = payoff;
    problem.get(gaussianStep)(block, step, deviation);
    simd.gaussianChance(count, paying, logReturns[0], deviation, normals[0], unknown, digital.level, digital.side);
  }
  simd.affine(count, payoff, paying, problem.discount * digital.payout, 0);
}
