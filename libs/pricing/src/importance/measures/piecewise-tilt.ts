// An exponential tilt that is constant in each cell: a stretch of time, before or after the contract's first passage.
import { column, columns, simd, type Column } from '@tailrun/kernels';
import { exponentialFamily, firstPassage, type ExponentialFamily } from '../../capabilities/tilting';
import { BLOCK_SIZE, type Block } from '../../problem/block';
import type { Step } from '../../problem/grid';
import type { Transition } from '../../problem/model';
import type { Problem } from '../../problem/problem';
import type { Family, LogDensity } from '../../sampling/measure';
import { chunks, plus, scaled, zeros, type Vector } from '../../vectors';
import type { Fittable, Means } from '../pilot';
import { driftFamily } from './drift-family';

const MAX_STRETCHES = 6;
/** More parameters than this would need more pilot paths than they are worth. */
const MAX_PARAMETERS = 36;
/** A cell that few paths visit leans on its phase's average, as if this many paths had shown that. */
const PRIOR_PATHS = 2;
const LEAST_TWO_PHASE_STEPS = 8;

/** Cells are counted stretch by stretch, and within each by phase: 0 before the first passage, and 1 after. */
export interface Layout {
  stretches: number;
  phases: number;
}

export type PiecewiseFamily = Family<PiecewiseTilt> & Layout & { parameters: number };

export function piecewiseFamily(problem: Problem): PiecewiseFamily {
  const phases = problem.steps > 1 && problem.with({ crossings: 'sampled' }).find(firstPassage) ? 2 : 1;
  const { dimensions } = problem.find(exponentialFamily) ?? driftFamily(problem);
  const affordable = Math.max(Math.floor(MAX_PARAMETERS / (phases * dimensions)), 1);
  const layout = { stretches: Math.min(MAX_STRETCHES, affordable, problem.steps), phases };
  return {
    ...layout,
    parameters: layout.stretches * phases * dimensions,
    crossings: phases > 1 ? 'sampled' : 'weighted',
    on: (grid) => new PiecewiseTilt(grid, layout),
  };
}

/**
 * A continuous extremum is drawn by a normal that no tilt moves. In one long step, the paths that reach the level by
 * that alone have weights of nearly infinite variance. Where any grid is exact, a few steps let the tilt change there.
 */
export function withStepsForTwoPhases(problem: Problem): Problem {
  const drawsExtremum = problem.exact && problem.monitor.drivers > 0 && problem.find(firstPassage);
  const steps = LEAST_TWO_PHASE_STEPS;
  return drawsExtremum && problem.steps < steps ? problem.with({ steps }) : problem;
}

interface Cell {
  tilt: Column[];
  /** The quadratic variation Q, and then the statistic S of each dimension. */
  sums: Column[];
}

/** Its parameters are each cell's tilt, and its statistics each cell's Q and S. */
export class PiecewiseTilt implements Fittable {
  readonly parameters: Column[];
  readonly statistics: Column[];
  readonly state = [];
  readonly untilted: Vector;
  readonly exponential: ExponentialFamily;
  private readonly cells: Cell[];
  private readonly writePassage?: (block: Block, out: Column) => void;
  private readonly passed = column(BLOCK_SIZE);
  private readonly tilt: Column[];

  constructor(
    private readonly problem: Problem,
    readonly layout: Layout,
  ) {
    this.exponential = problem.find(exponentialFamily) ?? driftFamily(problem);
    const { dimensions } = this.exponential;
    this.cells = Array.from({ length: layout.stretches * layout.phases }, () => ({
      tilt: columns(dimensions, BLOCK_SIZE),
      sums: columns(1 + dimensions, BLOCK_SIZE),
    }));
    this.parameters = this.cells.flatMap(({ tilt }) => tilt);
    this.statistics = this.cells.flatMap(({ sums }) => sums);
    this.untilted = zeros(this.parameters.length);
    this.writePassage = layout.phases > 1 ? problem.get(firstPassage) : undefined;
    this.tilt = columns(dimensions, BLOCK_SIZE);
  }

  /** With two phases the later cell sums the whole stretch, the earlier one follows it until the passage, and is taken off. */
  readonly step: Transition = (block, step) => {
    const { cells, passed, tilt, writePassage } = this;
    const { count } = block;
    const stretch = this.stretchOf(step.index);
    if (!writePassage) return this.move(block, step, cells[stretch].tilt, cells[stretch]);

    const [before, after] = [cells[2 * stretch], cells[2 * stretch + 1]];
    writePassage(block, passed);
    for (let d = 0; d < tilt.length; d++) simd.where(count, tilt[d], passed, after.tilt[d], before.tilt[d]);
    this.move(block, step, tilt, after);
    const endsStretch = this.stretchOf(step.index + 1) > stretch;
    for (const [j, sum] of before.sums.entries()) {
      simd.where(count, sum, passed, sum, after.sums[j]);
      if (endsStretch) simd.addScaled(count, after.sums[j], sum, -1);
    }
  };

  private stretchOf(index: number): number {
    return Math.floor(((index + 0.5) * this.layout.stretches) / this.problem.steps);
  }

  private move(block: Block, step: Step, tilt: Column[], { sums: [variation, ...statistic] }: Cell): void {
    this.exponential.step(block, step, tilt, statistic, variation);
  }

  logDensity(parameters: Vector): LogDensity {
    const tilts = chunks(parameters, this.exponential.dimensions);
    return { constant: 0, slopes: tilts.flatMap((tilt) => [-this.exponential.cumulant(tilt), ...tilt]) };
  }

  /** Until paths pay, nothing says how to go on after the passage, so a search gives both phases one tilt. */
  fit({ statistics, effectivePaths }: Means, searching: boolean): Vector {
    const { phases, stretches } = this.layout;
    const cells = chunks(statistics, 1 + this.exponential.dimensions);
    const prior = cells.length > 1 ? (PRIOR_PATHS / effectivePaths) * (this.problem.grid.maturity / stretches) : 0;
    const total = (members: Vector[]): Vector => members.reduce((sum, cell) => plus(sum, cell));
    const shrunk = ([variation, ...statistic]: Vector, towards: Vector): Vector =>
      scaled(plus(statistic, towards, prior), variation + prior > 0 ? 1 / (variation + prior) : 0);

    return cells.flatMap((_, c) => {
      const inPhase = (_: Vector, other: number): boolean => searching || other % phases === c % phases;
      const first = c - (c % phases);
      const phaseMean = shrunk(total(cells.filter(inPhase)), this.untilted);
      return this.exponential.fit(shrunk(total(cells.slice(first, first + phases).filter(inPhase)), phaseMean));
    });
  }

  /** The same tilt throughout each phase. */
  constant(before: Vector, after = zeros(before.length)): Vector {
    return this.cells.flatMap((_, c) => (c % this.layout.phases === 0 ? before : after));
  }
}

const MOST_DRIFTS_SHOWN = 12;

/** For diagnostics: each dimension's tilt over time. */
export function describePiecewise({ stretches, phases }: Layout, parameters: Vector, maturity: number): object[] {
  const times = Array.from({ length: stretches }, (_, stretch) => ((stretch + 0.5) * maturity) / stretches);
  const tilts = chunks(parameters, parameters.length / (stretches * phases));
  const phaseNames = phases === 1 ? [''] : [', before the touch', ', after the touch'];
  return tilts[0].slice(0, MOST_DRIFTS_SHOWN / phases).flatMap((_, d) =>
    phaseNames.map((phaseName, phase) => ({
      name: `driver ${d + 1}${phaseName}`,
      times,
      values: times.map((_time, stretch) => tilts[stretch * phases + phase][d]),
    })),
  );
}
