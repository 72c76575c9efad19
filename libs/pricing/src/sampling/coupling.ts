// Coarse paths that follow the Brownian motion of fine ones. On its own each has exactly the law of its grid, which is
// what makes the levels telescope.
import { column, columns, simd, type Column, type Random } from '@tailrun/kernels';
import { skewedBridge } from '../capabilities/conditioning';
import { BLOCK_SIZE, type Block } from '../problem/block';
import type { Step } from '../problem/grid';
import type { Problem } from '../problem/problem';

/** A path that takes its noise from another's. */
export interface CoupledPath {
  readonly block: Block;
  /** What it remembers of each path from step to step. */
  readonly state: readonly Column[];
  start(count: number): void;
  /** Takes in the normals of a fine step. After the last one the block is settled. */
  follow(normals: readonly Column[], step: Step): void;
}

export function coupleCoarsePath(fine: Problem, coarse: Problem, random: Random): CoupledPath {
  return fine.contract.bridged && fine.grid.halves(coarse.grid)
    ? new MidpointCoupling(fine, coarse)
    : new SumCoupling(coarse, random);
}

/** Two steps whose ends are closer than this share of one of them end together, but for rounding. */
const SAME_TIME = 1e-9;

/** Sums the fine Brownian increments within each coarse step. The grids need not nest. */
class SumCoupling implements CoupledPath {
  readonly block: Block;
  readonly state: Column[];
  private stepsTaken = 0;
  /** By driver: the fine increment that is not yet in a coarse step, and a piece of it. */
  private readonly rest: Column[];
  private readonly piece = column(BLOCK_SIZE);

  constructor(
    private readonly coarse: Problem,
    private readonly random: Random,
  ) {
    this.block = coarse.createBlock();
    this.state = [...this.block.state, ...this.block.normals];
    this.rest = columns(coarse.drivers, BLOCK_SIZE);
  }

  start(count: number): void {
    this.coarse.start(this.block, count);
    this.stepsTaken = 0;
    for (const normal of this.block.normals) simd.fill(count, normal, 0);
  }

  follow(normals: readonly Column[], { start, end, dt, isLast }: Step): void {
    const { block, rest, piece } = this;
    for (const [driver, normal] of normals.entries()) simd.affine(block.count, rest[driver], normal, Math.sqrt(dt), 0);
    // A Brownian bridge cuts the increment wherever a coarse step ends within it.
    for (let from = start; this.step.end < end - SAME_TIME * dt; from = this.advance()) {
      for (const [driver, increment] of rest.entries()) {
        this.random.normals(block.count, piece);
        simd.splitNormalSum(block.count, piece, increment, this.step.end - from, end - from);
        this.add(driver, piece);
      }
    }
    for (const [driver, increment] of rest.entries()) this.add(driver, increment);
    if (this.step.end < end + SAME_TIME * dt) this.advance();
    if (isLast) this.coarse.settle(block);
  }

  private get step(): Step {
    return this.coarse.grid.steps[this.stepsTaken];
  }

  private add(driver: number, increment: Column): void {
    simd.addScaled(this.block.count, this.block.normals[driver], increment, 1 / Math.sqrt(this.step.dt));
  }

  /** Takes the coarse step, and returns the time reached. */
  private advance(): number {
    const { block, step } = this;
    this.coarse.advance(block, step);
    for (const normal of block.normals) simd.fill(block.count, normal, 0);
    this.stepsTaken++;
    return step.end;
  }
}

/**
 * For contracts that bridge their steps (Giles 2008, on the Milstein scheme). The model takes coarse steps, but the
 * contract watches each as two bridges through a midpoint, placed by the fine path's noise. Two such bridges make one,
 * so the mean is unchanged, while the paths now agree between the coarse dates too.
 */
class MidpointCoupling implements CoupledPath {
  readonly block: Block;
  readonly state: Column[];
  private readonly firstNormals: Column[];
  private readonly allowForSkew?: (block: Block) => void;
  private readonly end = column(BLOCK_SIZE);
  private readonly midpoint = column(BLOCK_SIZE);

  constructor(
    private readonly fine: Problem,
    private readonly coarse: Problem,
  ) {
    this.block = coarse.createBlock();
    this.allowForSkew = coarse.find(skewedBridge);
    this.firstNormals = columns(fine.drivers, BLOCK_SIZE);
    this.state = [...this.block.state, ...this.firstNormals];
  }

  start(count: number): void {
    this.coarse.start(this.block, count);
  }

  follow(normals: readonly Column[], { index, isLast }: Step): void {
    const { block, firstNormals } = this;
    const { count, stepVariance } = block;
    if (index % 2 === 0) {
      for (let driver = 0; driver < normals.length; driver++) simd.copy(count, firstNormals[driver], normals[driver]);
      return;
    }
    this.stepModel(normals, index >> 1);
    this.placeMidpoint(normals);

    simd.affine(count, stepVariance, stepVariance, 0.5, 0);
    this.observe(this.midpoint, firstNormals, index - 1);
    simd.copy(count, block.stepStart, this.midpoint);
    this.observe(this.end, normals, index);
    simd.affine(count, stepVariance, stepVariance, 2, 0);

    if (isLast) this.coarse.settle(block);
  }

  private stepModel(secondNormals: readonly Column[], step: number): void {
    const { coarse, block, firstNormals } = this;
    const weight = Math.SQRT1_2;
    for (let driver = 0; driver < coarse.dynamics.drivers; driver++)
      simd.combine(block.count, block.normals[driver], firstNormals[driver], weight, secondNormals[driver], weight);
    coarse.beginStep(block);
    coarse.dynamics.step(block, coarse.grid.steps[step]);
    this.allowForSkew?.(block);
    simd.copy(block.count, this.end, block.logReturns[0]);
  }

  /** The two normals' difference is independent of their sum, which is all that the coarse step saw. */
  private placeMidpoint(secondNormals: readonly Column[]): void {
    const { count, stepStart, stepVariance, scratch } = this.block;
    const [noise, deviation] = scratch;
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
