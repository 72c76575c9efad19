// The problem as a plug-in estimator sees it. Its lists lie on JavaScript's heap, so the plug-in may make as many as it
// likes, and pass through one block in the kernels' memory to be worked on.
import { column, simd, type Column } from '@tailrun/kernels';
import type { Score } from '../capabilities/scores';
import { writeSpots } from '../contracts/payoff';
import { scoreOf } from '../importance/score';
import { BLOCK_SIZE, blocksOf, type Block } from '../problem/block';
import type { Step } from '../problem/grid';
import type { Problem } from '../problem/problem';
import { checkCount, checkIndex, checkList } from './arguments';
import type { Lists } from './lists';
import type { Paths, PricingProblem, Settlement } from './own-estimator';

/** The most normals that are in the kernels' memory at once, unless two paths have more. They fit the second cache. */
const STAGED_NORMALS = 1 << 16;
const LEAST_SHORTFALL = 1e-300;

/** Closures hide the insides, and let the plug-in take any function out of its object. */
export function pricingProblemOf(problem: Problem, lists: Lists): PricingProblem {
  const bench = new Workbench(problem, lists);
  const { steps, drivers } = problem;
  return {
    steps,
    drivers,
    dimension: steps * drivers,
    assets: problem.model.assets.length,
    times: [0, ...problem.grid.steps.map(({ end }) => end)],
    evaluate: (normals) => bench.evaluate(normals),
    start(count) {
      checkCount('start', count);
      const state = problem.initialState.map((value) => new Float64Array(count).fill(value));
      return pathsOf(bench, state, 0);
    },
  };
}

function pathsOf(bench: Workbench, state: readonly Float64Array[], stepsTaken: number): Paths {
  const { grid, model } = bench.problem;
  const count = state[0].length;
  return {
    count,
    get step() {
      return stepsTaken;
    },
    advance(normals) {
      if (stepsTaken === grid.length) throw new RangeError(`the paths have taken all their ${grid.length} steps`);
      bench.advance(state, normals, grid.steps[stepsTaken]);
      stepsTaken++;
    },
    spots(asset = 0) {
      checkIndex('asset', asset, model.assets.length);
      const { spot } = model.assets[asset];
      return bench.read(state, (block, out) => writeSpots(block.count, out, block.logReturns[asset], spot));
    },
    scores() {
      if (stepsTaken === grid.length) return bench.settle(state).shortfalls.map((shortfall) => 0 - shortfall);
      const score = stepsTaken > 0 ? bench.score : undefined;
      if (!score) return new Float64Array(count);
      return bench.read(state, (block, out) => score(block, grid.steps[stepsTaken - 1], out));
    },
    copy(indices) {
      checkList('copy', indices);
      for (let i = 0; i < indices.length; i++) checkIndex('path', indices[i], count);
      const copies = state.map((values) => gathered(values, indices));
      return pathsOf(bench, copies, stepsTaken);
    },
    settle() {
      if (stepsTaken === grid.length) return bench.settle(state);
      throw new RangeError(`the paths cannot settle after ${stepsTaken} of their ${grid.length} steps`);
    },
  };
}

class Workbench {
  readonly score?: Score;
  private readonly workBlock: Block;
  private readonly values = column(BLOCK_SIZE);
  private readonly staged: Column;

  constructor(
    readonly problem: Problem,
    private readonly lists: Lists,
  ) {
    this.workBlock = problem.createBlock();
    this.score = scoreOf(problem, 'analytic');
    this.staged = column(Math.max(STAGED_NORMALS, 2 * problem.steps * problem.drivers));
  }

  evaluate(normals: ArrayLike<number>): Settlement {
    const { problem, block } = this;
    const dimension = problem.steps * problem.drivers;
    const paths = checkList('evaluate', normals) / dimension;
    if (!Number.isInteger(paths)) {
      throw new RangeError(`evaluate takes ${dimension} normals for each path, and was given ${normals.length}`);
    }
    const settlement = { payoffs: this.lists.take(paths), shortfalls: this.lists.take(paths) };
    for (const { count, first } of blocksOf(paths, this.pathsAtOnce(dimension))) {
      this.stage(normals, first * dimension, count * dimension);
      problem.simulate(block, count, { fill: (_, { index }) => this.fillNormals(index * problem.drivers, dimension) });
      this.settleBlock(settlement, first);
    }
    return settlement;
  }

  advance(state: readonly Float64Array[], normals: ArrayLike<number>, step: Step): void {
    const { problem, block } = this;
    const { drivers } = problem;
    const paths = state[0].length;
    if (checkList('advance', normals) !== paths * drivers) {
      throw new RangeError(`advance takes ${drivers} × ${paths} normals, and was given ${normals.length}`);
    }
    for (const { count, first } of blocksOf(paths, this.pathsAtOnce(drivers))) {
      this.load(state, first, count);
      this.stage(normals, first * drivers, count * drivers);
      this.fillNormals(0, drivers);
      problem.advance(block, step);
      for (const [k, values] of state.entries()) values.set(block.state[k].subarray(0, count), first);
    }
  }

  settle(state: readonly Float64Array[]): Settlement {
    const paths = state[0].length;
    const settlement = { payoffs: this.lists.take(paths), shortfalls: this.lists.take(paths) };
    for (const { count, first } of blocksOf(paths)) {
      this.load(state, first, count);
      this.settleBlock(settlement, first);
    }
    return settlement;
  }

  /** One value for each path, which `write` puts in a column. */
  read(state: readonly Float64Array[], write: (block: Block, out: Column) => void): Float64Array {
    const all = new Float64Array(state[0].length);
    for (const { count, first } of blocksOf(all.length)) {
      this.load(state, first, count);
      write(this.block, this.values);
      all.set(this.values.subarray(0, count), first);
    }
    return all;
  }

  private get block(): Block {
    this.lists.checkOpen();
    return this.workBlock;
  }

  private load(state: readonly Float64Array[], first: number, count: number): void {
    const { block } = this;
    block.count = count;
    for (const [k, values] of state.entries()) block.state[k].set(values.subarray(first, first + count));
  }

  /** An even number, since kernels read pairs. */
  private pathsAtOnce(normalsEach: number): number {
    return Math.min(2 * Math.floor(this.staged.length / normalsEach / 2), BLOCK_SIZE);
  }

  private stage(normals: ArrayLike<number>, first: number, count: number): void {
    const { staged } = this;
    if (normals instanceof Float64Array) staged.set(normals.subarray(first, first + count));
    else for (let i = 0; i < count; i++) staged[i] = normals[first + i];
  }

  /** From those staged, of which each path has `stride`. */
  private fillNormals(offset: number, stride: number): void {
    const { count, normals } = this.workBlock;
    for (let driver = 0; driver < normals.length; driver++) {
      // A payoff's max would turn a NaN into 0.
      if (Number.isFinite(simd.everyNth(count, normals[driver], this.staged, offset + driver, stride))) continue;
      const unusable = normals[driver].subarray(0, count).find((normal) => !Number.isFinite(normal));
      if (unusable !== undefined) throw new RangeError(`one of the normals is ${unusable}, not a finite number`);
    }
  }

  private settleBlock({ payoffs, shortfalls }: Settlement, first: number): void {
    const { problem, block, values } = this;
    problem.settle(block);
    if (problem.contract.notional < 0) simd.affine(block.count, block.payoff, block.payoff, -1, 0);
    payoffs.set(block.payoff.subarray(0, block.count), first);
    problem.shortfall(block, values);
    // A path that ends exactly on a strike has no distance to go, and yet does not pay.
    simd.affine(block.count, block.scratch[0], block.paying, -LEAST_SHORTFALL, LEAST_SHORTFALL);
    simd.maximum(block.count, values, values, block.scratch[0]);
    shortfalls.set(values.subarray(0, block.count), first);
  }
}

function gathered(values: Float64Array, indices: ArrayLike<number>): Float64Array {
  const chosen = new Float64Array(indices.length);
  for (let i = 0; i < chosen.length; i++) chosen[i] = values[indices[i]];
  return chosen;
}
