// Coarse paths that follow the Brownian motion of fine ones. On its own each has exactly the law of its grid, which is
// what makes the levels telescope.
import { column, columns, simd, type Column, type Random } from '@tailrun/kernels';
import { BLOCK_SIZE, type Block } from '../problem/block';
import type { Problem } from '../problem/problem';
import { isSmoothed, settleSmoothed } from './smoothing';

export interface Follower {
  readonly block: Block;
  /** What it remembers of each path from step to step. */
  readonly carried: readonly Column[];
  start(count: number): void;
  /** Takes in the normals of a fine step. After the last one the block is settled. */
  follow(normals: readonly Column[], step: number): void;
}

export function followerOf(fine: Problem, coarse: Problem, random: Random): Follower {
  return fine.contract.bridged && fine.steps === 2 * coarse.steps
    ? new MidpointFollower(fine, coarse)
    : new SummingFollower(fine, coarse, random);
}

/** Sums the fine normals within each coarse step. The grids need not nest. */
class SummingFollower implements Follower {
  readonly block: Block;
  readonly carried: Column[];
  /** Of a fine normal in a coarse one. */
  private readonly weight: number;
  private readonly overhangs: Column[];

  constructor(
    private readonly fine: Problem,
    private readonly coarse: Problem,
    private readonly random: Random,
  ) {
    this.block = coarse.createBlock();
    this.carried = [...this.block.state, ...this.block.normals];
    this.weight = Math.sqrt(coarse.steps / fine.steps);
    this.overhangs = columns(fine.drivers, BLOCK_SIZE);
  }

  start(count: number): void {
    this.coarse.start(this.block, count);
    this.clearNormals();
  }

  follow(normals: readonly Column[], step: number): void {
    const { fine, coarse } = this;
    this.add(normals, this.weight);
    if (fine.grid.steps[step].isLast) return this.settle();

    const coarseStep = Math.floor((step * coarse.steps) / fine.steps);
    // The share of this fine step that lies beyond the end of the coarse one.
    const beyond = ((step + 1) * coarse.steps - (coarseStep + 1) * fine.steps) / coarse.steps;
    if (beyond < 0) return;
    if (beyond > 0) {
      this.drawOverhangs(normals, beyond);
      this.add(this.overhangs, -this.weight);
    }
    coarse.advance(this.block, coarse.grid.steps[coarseStep]);
    this.clearNormals();
    if (beyond > 0) this.add(this.overhangs, this.weight);
  }

  /** The part of each increment that falls in a share of its step, by a Brownian bridge. */
  private drawOverhangs(normals: readonly Column[], share: number): void {
    const { count } = this.block;
    for (const [driver, overhang] of this.overhangs.entries()) {
      this.random.normals(count, overhang);
      simd.combine(count, overhang, normals[driver], share, overhang, Math.sqrt(share * (1 - share)));
    }
  }

  private settle(): void {
    const { coarse, block } = this;
    // Smoothed over the last fine step alone, so that it shares all the noise before that with the fine path.
    if (isSmoothed(this.fine)) return settleSmoothed(coarse, block, this.weight);
    coarse.advance(block, coarse.grid.steps[coarse.steps - 1]);
    coarse.settle(block);
  }

  private add(normals: readonly Column[], weight: number): void {
    const { count, normals: sums } = this.block;
    for (let driver = 0; driver < sums.length; driver++) simd.addScaled(count, sums[driver], normals[driver], weight);
  }

  private clearNormals(): void {
    for (const normal of this.block.normals) simd.fill(this.block.count, normal, 0);
  }
}

/**
 * For contracts that bridge their steps (Giles 2008, on the Milstein scheme). The model takes coarse steps, but the
 * contract watches each as two bridges through a midpoint, placed by the fine path's noise. Two such bridges make one,
 * so the mean is unchanged, while the paths now agree between the coarse dates too.
 */
class MidpointFollower implements Follower {
  readonly block: Block;
  readonly carried: Column[];
  private readonly firstNormals: Column[];
  private readonly end = column(BLOCK_SIZE);
  private readonly midpoint = column(BLOCK_SIZE);

  constructor(
    private readonly fine: Problem,
    private readonly coarse: Problem,
  ) {
    this.block = coarse.createBlock();
    this.firstNormals = columns(fine.drivers, BLOCK_SIZE);
    this.carried = [...this.block.state, ...this.firstNormals];
  }

  start(count: number): void {
    this.coarse.start(this.block, count);
  }

  follow(normals: readonly Column[], step: number): void {
    const { block, firstNormals } = this;
    const { count, stepVariance } = block;
    if (step % 2 === 0) {
      for (let driver = 0; driver < normals.length; driver++) simd.copy(count, firstNormals[driver], normals[driver]);
      return;
    }
    this.stepModel(normals, step >> 1);
    this.placeMidpoint(normals);

    simd.affine(count, stepVariance, stepVariance, 0.5, 0);
    this.observe(this.midpoint, firstNormals, step - 1);
    simd.copy(count, block.stepStart, this.midpoint);
    this.observe(this.end, normals, step);
    simd.affine(count, stepVariance, stepVariance, 2, 0);

    if (this.fine.grid.steps[step].isLast) this.coarse.settle(block);
  }

  private stepModel(secondNormals: readonly Column[], step: number): void {
    const { coarse, block, firstNormals } = this;
    for (let driver = 0; driver < coarse.dynamics.drivers; driver++) {
      simd.combine(
        block.count,
        block.normals[driver],
        firstNormals[driver],
        Math.SQRT1_2,
        secondNormals[driver],
        Math.SQRT1_2,
      );
    }
    coarse.beginStep(block);
    coarse.dynamics.step(block, coarse.grid.steps[step]);
    simd.copy(block.count, this.end, block.logReturns[0]);
  }

  /** The two normals' difference is independent of their sum, which is all that the coarse step saw. */
  private placeMidpoint(secondNormals: readonly Column[]): void {
    const {
      count,
      stepStart,
      stepVariance,
      scratch: [noise, deviation],
    } = this.block;
    simd.fill(count, noise, 0);
    for (const [driver, loading] of this.coarse.model.assets[0].loadings.entries()) {
      const weight = (loading * Math.SQRT1_2) / 2;
      simd.addCombination(count, noise, this.firstNormals[driver], weight, secondNormals[driver], -weight);
    }
    simd.squareRoots(count, deviation, stepVariance);
    simd.combine(count, this.midpoint, stepStart, 0.5, this.end, 0.5);
    simd.addProduct(count, this.midpoint, deviation, noise);
  }

  /** Shows the contract half a step, with the normals of its own that it had on the fine path. */
  private observe(logReturn: Column, normals: readonly Column[], step: number): void {
    const { block, fine } = this;
    simd.copy(block.count, block.logReturns[0], logReturn);
    for (let driver = fine.dynamics.drivers; driver < fine.drivers; driver++) {
      simd.copy(block.count, block.normals[driver], normals[driver]);
    }
    fine.monitor.observe(block, fine.grid.steps[step]);
  }
}
