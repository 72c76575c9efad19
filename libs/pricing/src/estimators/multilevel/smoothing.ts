// A digital's payoff jumps, so paths on two grids that straddle the strike would differ by all of it. Its expectation
// over the last normal has the same mean and is smooth (Glasserman 2004, section 7.2).
import { simd } from '@tailrun/kernels';
import type { Block } from '../../problem/block';
import type { Problem } from '../../problem/problem';

/** An exact problem is left alone: smoothing its one step would be the closed form, and no simulation. */
export function isSmoothed({ terms, dynamics, exact }: Problem): boolean {
  return terms.digital !== undefined && !exact && (dynamics.chanceBeyond ?? dynamics.stepToCentre) !== undefined;
}

/** Takes the place of the last step and of `settle`. The first normal is the block's plus `unknown` times a fresh one. */
export function settleSmoothed(problem: Problem, block: Block, unknown: number): void {
  const { dynamics, discount } = problem;
  const { digital } = problem.terms;
  if (!digital) throw new TypeError('Only a digital can be smoothed.');

  const { count, payoff, paying, logReturns, normals } = block;
  problem.beginStep(block);
  if (dynamics.chanceBeyond) {
    dynamics.chanceBeyond(block, paying, digital, unknown);
  } else {
    const spread = payoff;
    dynamics.stepToCentre?.(block, spread);
    simd.gaussianChance(count, paying, logReturns[0], spread, normals[0], unknown, digital.level, digital.side);
  }
  simd.affine(count, payoff, paying, discount * digital.payout, 0);
}
