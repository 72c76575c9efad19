import { indices, simd, type Column, type Random } from '@tailrun/kernels';
import { corridor as knockOut } from '../capabilities/conditioning';
import { BLOCK_SIZE, type Block } from '../problem/block';
import type { Noise, Problem } from '../problem/problem';
import { followerOf, type Follower } from './coupling';
import { isSmoothed, settleSmoothed } from './smoothing';

/** What a level samples: the payoff on a grid, less that on a coarser grid if it has one. */
export interface Grids {
  fine: Problem;
  coarse?: Problem;
}

/** Where the normals come from. */
export interface Measure extends Noise {
  /** What it remembers of each path from step to step. */
  readonly carried?: readonly Column[];
  /** The likelihood ratios of the paths just drawn. Absent if they are all 1. */
  weights?(count: number): Column;
}

/** Knocked-out paths are looked for every so many steps, and dropped once they are this share of the block. */
const DROPPING = { interval: 8, share: 0.1 };

/** A block of paths on each of a level's grids, driven by the same noise. */
export class Paths {
  readonly fine: Block;
  readonly coarse?: Block;
  private readonly problem: Problem;
  private readonly follower?: Follower;
  private readonly blocks: Block[];
  private readonly carried: Column[];
  private readonly survivors = indices(BLOCK_SIZE + 1);

  constructor(
    { fine, coarse }: Grids,
    private readonly measure: Measure,
    random: Random,
  ) {
    this.problem = fine;
    this.follower = coarse && followerOf(fine, coarse, random);
    this.fine = fine.createBlock();
    this.coarse = this.follower?.block;
    this.blocks = this.coarse ? [this.fine, this.coarse] : [this.fine];
    this.carried = [this.fine.state, this.follower?.carried ?? [], measure.carried ?? []].flat();
  }

  /** Takes `count` paths to maturity and settles them. They need not end in the order in which they began. */
  simulate(count: number): void {
    const { problem, fine, follower, measure } = this;
    const smoothed = isSmoothed(problem);
    problem.start(fine, count);
    follower?.start(count);
    for (const step of problem.grid.steps) {
      if (fine.count === 0) break;
      const last = step.isLast;
      measure.fill(fine, step);
      if (smoothed && last) simd.fill(fine.count, fine.normals[0], 0);
      else problem.advance(fine, step);
      follower?.follow(fine.normals, step.index);
      if (!last && (step.index + 1) % DROPPING.interval === 0) this.dropKnockedOut();
    }
    if (smoothed) settleSmoothed(problem, fine, 1);
    else problem.settle(fine);

    for (const block of this.blocks) {
      block.payoff.fill(0, block.count, count);
      block.paying.fill(0, block.count, count);
      block.count = count;
    }
  }

  /** In a narrow corridor most steps would otherwise go to paths that can no longer pay on either grid. */
  private dropKnockedOut(): void {
    const corridor = this.problem.find(knockOut);
    if (!corridor) return;
    const { fine, coarse = fine, survivors } = this;
    const [breach, least] = fine.scratch;
    simd.minimum(fine.count, breach, corridor.breach(fine), corridor.breach(coarse));
    simd.fill(fine.count, least, Number.MIN_VALUE);
    const alive = simd.findAbove(fine.count, survivors, least, breach);
    if (alive > (1 - DROPPING.share) * fine.count) return;
    for (const values of this.carried) simd.gather(alive, values, values, survivors);
    for (const block of this.blocks) block.count = alive;
  }
}
