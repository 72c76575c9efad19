import { column, indices, simd, type Column, type Random } from '@tailrun/kernels';
import { scores, type Score } from '../../capabilities/scores';
import { BLOCK_SIZE, type Block } from '../../problem/block';
import type { Step } from '../../problem/grid';
import type { Noise, Problem } from '../../problem/problem';
import { independentNormals } from '../../sampling/noise';
import { Ranking } from '../../sampling/ranking';
import { RecordLog, RecordStore } from './records';

/** The level of a path that has reached a score of 0, or that pays. So every paying path reaches it, whatever the score. */
export const TARGET = Infinity;

/** On a finer grid only every few steps are scored, and fewer still if each record holds a long state. */
const SCORED_STEPS = { most: 96, least: 32, numbersPerPath: 2048 };
const NONE = -1;

/** Whole paths, each with its level, its payoff and the records from which it can be cloned. */
export class Population {
  readonly ranking: Ranking;
  readonly payoff: Column;
  readonly paying: Column;
  private readonly records: RecordStore;

  /** The paths that have yet to be finished, as a linked list for each number of steps already taken. */
  private readonly firstWaiting: Int32Array;
  private readonly nextWaiting: Int32Array;
  private waiting = 0;
  /** By waiting path: its parent's record at which it starts, or NONE for time 0. */
  private readonly origin: Int32Array;

  // By slot of the block.
  private readonly block: Block;
  private readonly paths = indices(BLOCK_SIZE);
  private readonly levels = column(BLOCK_SIZE);
  private readonly lastEntries = indices(BLOCK_SIZE);
  private readonly scores = column(BLOCK_SIZE);
  private readonly found = indices(BLOCK_SIZE + 1);

  private readonly log: RecordLog;
  private readonly normals: Noise;
  private readonly stride: number;
  private readonly rulesOut: boolean;

  constructor(
    private readonly problem: Problem,
    private readonly score: Score | undefined,
    readonly count: number,
    random: Random,
  ) {
    this.ranking = new Ranking(count);
    this.payoff = column(count);
    this.paying = column(count);
    this.records = new RecordStore(count, problem.initialState.length);
    this.firstWaiting = indices(problem.steps + 1).fill(NONE);
    this.nextWaiting = indices(count);
    this.origin = indices(count).fill(NONE);
    this.block = problem.createBlock();
    this.log = new RecordLog(this.block.state);
    this.rulesOut = problem.find(scores)?.rulesOut ?? false;
    this.normals = independentNormals(random);
    const { most, least, numbersPerPath } = SCORED_STEPS;
    this.stride = Math.ceil(problem.steps / Math.min(Math.max(numbersPerPath / this.block.state.length, least), most));
    for (let path = 0; path < count; path++) this.enqueue(path, 0);
  }

  /** Replaces a path by a copy of `parent` up to where that first went above `level`. */
  branch(clone: number, parent: number, level: number): void {
    this.origin[clone] = this.records.firstAbove(parent, level);
    this.enqueue(clone, this.records.stepsTaken(this.origin[clone]));
  }

  /** Takes every unfinished path to maturity, and ranks it. A path joins the block when that reaches its step. */
  finishPaths(): void {
    const { problem, block } = this;
    while (this.waiting > 0) {
      block.count = 0;
      this.log.clear();
      for (const step of problem.grid.steps) {
        this.admit(step.index);
        if (block.count === 0) continue;
        this.normals.fill(block, step);
        problem.advance(block, step);
        if ((step.index + 1) % this.stride === 0 && !step.isLast) this.scoreStep(step);
      }
      this.admit(problem.steps);
      this.settle();
    }
  }

  private enqueue(path: number, stepsTaken: number): void {
    this.nextWaiting[path] = this.firstWaiting[stepsTaken];
    this.firstWaiting[stepsTaken] = path;
    this.waiting++;
  }

  private admit(stepsTaken: number): void {
    const { block, firstWaiting } = this;
    while (firstWaiting[stepsTaken] !== NONE && block.count < BLOCK_SIZE) {
      const path = firstWaiting[stepsTaken];
      firstWaiting[stepsTaken] = this.nextWaiting[path];
      this.waiting--;
      const slot = block.count++;
      this.paths[slot] = path;
      const origin = this.origin[path];
      this.levels[slot] = origin === NONE ? this.start(slot) : this.records.restore(origin, block.state, slot);
      this.lastEntries[slot] = this.log.add(slot, this.levels[slot], stepsTaken);
    }
  }

  /** Returns the level of a path that has taken no step. */
  private start(slot: number): number {
    const { state } = this.block;
    for (let i = 0; i < state.length; i++) state[i][slot] = this.problem.initialState[i];
    return -Infinity;
  }

  private scoreStep(step: Step): void {
    const { block, scores, found } = this;
    if (!this.score) return;
    this.score(block, step, scores);
    const risen = simd.findAbove(block.count, found, scores, this.levels);
    for (let i = 0; i < risen; i++)
      this.raise(found[i], scores[found[i]] >= 0 ? TARGET : scores[found[i]], step.index + 1);
    if (this.rulesOut) this.retireHopeless();
  }

  private raise(slot: number, level: number, stepsTaken: number): void {
    this.levels[slot] = level;
    this.lastEntries[slot] = this.log.add(slot, level, stepsTaken, this.lastEntries[slot]);
  }

  private retireHopeless(): void {
    const { block, paths, levels, lastEntries, scores } = this;
    for (let slot = block.count - 1; slot >= 0; slot--) {
      if (scores[slot] !== -Infinity) continue;
      this.finish(slot, 0, 0);
      const last = --block.count;
      paths[slot] = paths[last];
      levels[slot] = levels[last];
      lastEntries[slot] = lastEntries[last];
      for (const variable of block.state) variable[slot] = variable[last];
    }
  }

  private settle(): void {
    const { problem, block } = this;
    problem.settle(block);
    for (let slot = 0; slot < block.count; slot++) {
      const pays = block.payoff[slot] !== 0 || block.paying[slot] !== 0;
      if (pays && this.levels[slot] < TARGET) this.raise(slot, TARGET, problem.steps);
      this.finish(slot, block.payoff[slot], block.paying[slot]);
    }
  }

  private finish(slot: number, payoff: number, paying: number): void {
    const path = this.paths[slot];
    this.payoff[path] = payoff;
    this.paying[path] = paying;
    this.records.replace(path, this.log, this.lastEntries[slot]);
    this.ranking.add(path, this.levels[slot]);
  }
}
