// A path whose Brownian motion runs straight to its end, W(T) = √T·y, stands for that end. The length of y is how
// many standard deviations away it is.
import { simd } from '@tailrun/kernels';
import type { Block } from '../problem/block';
import type { Problem } from '../problem/problem';
import type { Vector } from '../vectors';

/** A straight path has no detail that a finer grid would show. */
const MOST_DATES = 16;

/** For a model that is `brownian`. */
export class StraightPaths {
  readonly dimensions: number;
  private readonly problem: Problem;
  private readonly block: Block;

  constructor(fine: Problem) {
    this.problem = fine.with({ scheme: 'exact', steps: Math.min(fine.grid.dates, MOST_DATES) });
    this.dimensions = this.problem.dynamics.drivers;
    this.block = this.problem.createBlock();
  }

  /** The settled paths to at most a block of ends. The next call overwrites them. */
  to(ends: readonly Vector[]): Block {
    const { problem, block } = this;
    problem.simulate(block, ends.length, {
      fill: ({ count, normals }, { dt }) => {
        const scale = Math.sqrt(dt / problem.grid.maturity);
        normals.forEach((normal, driver) => {
          if (driver >= this.dimensions) simd.fill(count, normal, 0);
          else for (let i = 0; i < count; i++) normal[i] = scale * ends[i][driver];
        });
      },
    });
    problem.settle(block);
    return block;
  }
}
