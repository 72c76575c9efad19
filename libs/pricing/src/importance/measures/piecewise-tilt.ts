import { column, columns, log, simd, type Column } from '@tailrun/kernels';
import { exponentialFamily, firstPassage, type ExponentialFamily } from '../../capabilities/tilting';
import type { Block } from '../../problem/block';
import type { Step } from '../../problem/grid';
import type { Noise, Problem } from '../../problem/problem';
import { writeMixtureLogWeights } from '../../sampling/measure';
import { driftTilting } from './drift-family';

/** A tilt for each cell: a stretch of time, before or after the first passage. */
export type Schedule = number[][];

/** One part of a mixture of changes of measure. */
export interface Component {
  schedule: Schedule;
  share: number;
}

/** All that a likelihood ratio needs of each path's time in one cell. */
export interface Cell {
  stretch: number;
  /** 0 before the first passage, and 1 after. */
  phase: number;
  statistic: Column[];
  variation: Column;
}

const MAX_STRETCHES = 6;
/** More parameters than this would need more pilot paths than they are worth. */
const MAX_PARAMETERS = 36;
const TURNING_STEPS = 8;

/** How a problem's time is cut up. Two problems with the same layout can share schedules. */
export interface Layout {
  stretches: number;
  phases: number;
}

export function layoutOf(problem: Problem): Layout {
  const phases = problem.steps > 1 && problem.with({ crossings: 'sampled' }).find(firstPassage) ? 2 : 1;
  const { dimensions } = tiltingOf(problem);
  const affordable = Math.max(Math.floor(MAX_PARAMETERS / (phases * dimensions)), 1);
  return { stretches: Math.min(MAX_STRETCHES, affordable, problem.steps), phases };
}

/**
 * A continuous extremum is drawn by a normal that no tilt moves. In one long step, the paths that pass the first passage by
 * that alone have weights of nearly infinite variance. Where any grid is exact, a few steps let the tilt turn there.
 */
export function withRoomToTurn(problem: Problem): Problem {
  const { exact, monitor, steps } = problem;
  return exact && monitor.drivers > 0 && problem.find(firstPassage) && steps < TURNING_STEPS
    ? problem.with({ steps: TURNING_STEPS })
    : problem;
}

function tiltingOf(problem: Problem): ExponentialFamily {
  return problem.find(exponentialFamily) ?? driftTilting(problem);
}

/** A block of paths drawn under a schedule of tilts, which can be weighed against any other schedule. */
export class TiltedPaths {
  readonly problem: Problem;
  readonly tilting: ExponentialFamily;
  readonly block: Block;
  /** Stretch by stretch, and within each by phase. */
  readonly cells: Cell[];
  private readonly tilt: Column[];
  private readonly reached: Column;
  private readonly componentRatios: Column[] = [];

  constructor(
    problem: Problem,
    readonly layout: Layout,
    readonly capacity: number,
  ) {
    // A tilt can turn at a touch only if the touch is decided.
    this.problem = layout.phases > 1 ? problem.with({ crossings: 'sampled' }) : problem;
    this.tilting = tiltingOf(this.problem);
    this.block = this.problem.createBlock(capacity);
    this.tilt = columns(this.tilting.dimensions, capacity);
    this.reached = column(capacity);
    this.cells = Array.from({ length: layout.stretches * layout.phases }, (_, cell) => ({
      stretch: Math.floor(cell / layout.phases),
      phase: cell % layout.phases,
      statistic: columns(this.tilting.dimensions, capacity),
      variation: column(capacity),
    }));
  }

  /** The same tilt throughout, or until the first passage. */
  constantSchedule(tilt = new Array<number>(this.tilting.dimensions).fill(0)): Schedule {
    return this.cells.map(({ phase }) => tilt.map((value) => (phase === 0 ? value : 0)));
  }

  /** Draws and settles `count` paths. */
  simulate(count: number, schedule: Schedule, source: Noise): void {
    const { problem, block, layout, cells } = this;
    problem.start(block, count);
    for (const cell of cells) for (const total of totalsOf(cell)) simd.fill(count, total, 0);
    for (let stretch = 0; stretch < layout.stretches; stretch++) {
      const [start, end] = [stretch, stretch + 1].map((k) => Math.floor((k * problem.steps) / layout.stretches));
      if (layout.phases === 1) this.takeStretch(start, end, cells[stretch], schedule[stretch], source);
      else this.takeTwoPhaseStretch(start, end, 2 * stretch, schedule, source);
    }
    problem.settle(block);
  }

  private takeStretch(start: number, end: number, cell: Cell, tilt: number[], source: Noise): void {
    for (const [d, value] of tilt.entries()) simd.fill(this.block.count, this.tilt[d], value);
    for (const step of this.problem.grid.steps.slice(start, end)) this.takeStep(step, cell, source);
  }

  /** Sums the whole stretch in the later cell, lets the earlier one follow it until the first passage, and subtracts. */
  private takeTwoPhaseStretch(start: number, end: number, first: number, schedule: Schedule, source: Noise): void {
    const { block, reached, tilt } = this;
    const { count } = block;
    const [before, after] = [schedule[first], schedule[first + 1]];
    const [earlier, whole] = [totalsOf(this.cells[first]), totalsOf(this.cells[first + 1])];
    for (const step of this.problem.grid.steps.slice(start, end)) {
      this.problem.get(firstPassage)(block, reached);
      simd.exceeds(count, reached, reached, 0);
      for (let d = 0; d < tilt.length; d++) simd.affine(count, tilt[d], reached, after[d] - before[d], before[d]);
      this.takeStep(step, this.cells[first + 1], source);
      for (let i = 0; i < whole.length; i++) simd.where(count, earlier[i], reached, earlier[i], whole[i]);
    }
    for (const [i, total] of whole.entries()) simd.addScaled(count, total, earlier[i], -1);
  }

  private takeStep(step: Step, { statistic, variation }: Cell, source: Noise): void {
    const { problem, block } = this;
    source.fill(block, step);
    problem.beginStep(block);
    this.tilting.step(block, step, this.tilt, statistic, variation);
    problem.monitor.observe(block, step);
  }

  /** The share of the paths that passed the first passage before their last step. */
  reachedShare(): number {
    return simd.sum(this.block.count, this.reached) / this.block.count;
  }

  /** Writes log(the model's density ÷ the mixture's) at each path. */
  logWeights(mixture: readonly Component[], out: Column): void {
    const { count, scratch } = this.block;
    const ratios = mixture.map((component, i) =>
      this.logRatio(component, (this.componentRatios[i] ??= column(this.capacity))),
    );
    writeMixtureLogWeights(count, out, ratios, scratch[0]);
  }

  /** log(share × the component's density ÷ the model's) */
  private logRatio({ schedule, share }: Component, out: Column): Column {
    const { count } = this.block;
    simd.fill(count, out, log(share));
    for (const [c, { statistic, variation }] of this.cells.entries()) {
      for (let d = 0; d < statistic.length; d++) simd.addScaled(count, out, statistic[d], schedule[c][d]);
      simd.addScaled(count, out, variation, -this.tilting.cumulant(schedule[c]));
    }
    return out;
  }
}

function totalsOf({ statistic, variation }: Cell): Column[] {
  return [variation, ...statistic];
}
