import { simd, type Random } from '@tailrun/kernels';
import type { Block } from '../../problem/block';
import type { NormalSource, Problem } from '../../problem/problem';
import { followerOf, type Follower } from './coupling';
import { isSmoothed, settleSmoothed } from './smoothing';

/** What a level samples: the payoff on a grid, less that on a coarser grid if it has one. */
export interface Grids {
  fine: Problem;
  coarse?: Problem;
}

/** A block of paths on each of a level's grids, driven by the same noise. */
export class Paths {
  readonly fine: Block;
  private readonly problem: Problem;
  private readonly follower?: Follower;

  constructor({ fine, coarse }: Grids, random: Random) {
    this.problem = fine;
    this.fine = fine.createBlock();
    this.follower = coarse && followerOf(fine, coarse, random);
  }

  get coarse(): Block | undefined {
    return this.follower?.block;
  }

  /** Takes `count` paths to maturity and settles them. */
  simulate(count: number, source: NormalSource): void {
    const { problem, fine, follower } = this;
    const smoothed = isSmoothed(problem);
    problem.start(fine, count);
    follower?.start(count);
    for (let step = 0; step < problem.steps; step++) {
      source.fill(fine, step);
      if (smoothed && problem.grid.isLast(step)) simd.fill(count, fine.normals[0], 0);
      else problem.advance(fine, step);
      follower?.follow(fine.normals, step);
    }
    if (smoothed) settleSmoothed(problem, fine, 1);
    else problem.settle(fine);
  }
}
