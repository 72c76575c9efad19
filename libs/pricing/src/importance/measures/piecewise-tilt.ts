// An exponential tilt that is constant in each cell: a stretch of time, before or after the contract's first passage.
import { column, columns, simd, type Column } from '@tailrun/kernels';
import { exponentialFamily, firstPassage, type ExponentialFamily } from '../../capabilities/tilting';
import { BLOCK_SIZE, type Block } from '../../problem/block';
import type { Step } from '../../problem/grid';
import type { Transition } from '../../problem/model';
import type { Problem } from '../../problem/problem';
import type { Component, Family, LogDensity } from '../../sampling/measure';
import { chunks, dot, plus, scaled, zeros, type Vector } from '../../vectors';
import type { Fittable, Means } from '../pilot';
import { driftFamily } from './drift-family';
import { ScaledNoise } from './scaled-noise';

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
  /** Whether the noise is scaled too. */
  scaled: boolean;
}

export type PiecewiseFamily = Family<PiecewiseTilt> & Layout & { parameters: number };

export function piecewiseFamily(problem: Problem, stretches?: number): PiecewiseFamily {
  const phases = problem.steps > 1 && problem.with({ crossings: 'sampled' }).find(firstPassage) ? 2 : 1;
  const own = problem.find(exponentialFamily);
  const { dimensions } = own ?? driftFamily(problem);
  stretches ??= Math.min(MAX_STRETCHES, Math.max(Math.floor(MAX_PARAMETERS / (phases * dimensions)), 1), problem.steps);
  const layout = { stretches, phases, scaled: problem.contract.severalRegions && phases === 1 && !own };
  return {
    ...layout,
    parameters: stretches * phases * dimensions,
    crossings: phases > 1 ? 'sampled' : 'weighted',
    on: (grid) => new PiecewiseTilt(grid, layout),
  };
}

/** The stretch that holds the middle of a step. */
export function stretchOf(step: number, steps: number, stretches: number): number {
  return Math.floor(((step + 0.5) * stretches) / steps);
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
  /** The quadratic variation Q. */
  variation: Column;
  /** The statistic S of each dimension. */
  statistic: Column[];
  /** Q, and then S. */
  sums: Column[];
}

/** Its parameters are each cell's tilt, and its statistics each cell's Q and S. Those of a scale come last. */
export class PiecewiseTilt implements Fittable {
  readonly parameters: Column[];
  readonly statistics: Column[];
  readonly state = [];
  readonly untilted: Vector;
  readonly exponential: ExponentialFamily;
  readonly step: Transition;
  private readonly noise?: ScaledNoise;
  private readonly cells: Cell[];
  private readonly writePassage?: (block: Block, out: Column) => void;
  private readonly passed = column(BLOCK_SIZE);
  private readonly tilt: Column[];

  constructor(
    readonly problem: Problem,
    readonly layout: Layout,
  ) {
    this.exponential = problem.find(exponentialFamily) ?? driftFamily(problem);
    const { dimensions } = this.exponential;
    this.cells = Array.from({ length: layout.stretches * layout.phases }, () => {
      const [tilt, sums] = [columns(dimensions, BLOCK_SIZE), columns(1 + dimensions, BLOCK_SIZE)];
      return { tilt, variation: sums[0], statistic: sums.slice(1), sums };
    });
    this.parameters = this.cells.flatMap(({ tilt }) => tilt);
    this.statistics = this.cells.flatMap(({ sums }) => sums);
    this.untilted = zeros(this.parameters.length);
    this.writePassage = layout.phases > 1 ? problem.get(firstPassage) : undefined;
    this.tilt = columns(dimensions, BLOCK_SIZE);
    this.step = (block, step) => this.tiltStep(block, step);
    if (!layout.scaled) return;
    this.noise = new ScaledNoise(problem);
    this.parameters.push(this.noise.scale);
    this.statistics.push(this.noise.squares);
    this.untilted = [...this.untilted, 1];
    this.step = this.noise.around(this.step);
  }

  /** With two phases the later cell sums the whole stretch, the earlier one follows it until the passage, and is taken off. */
  private tiltStep(block: Block, step: Step): void {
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
  }

  private stretchOf(index: number): number {
    return stretchOf(index, this.problem.steps, this.layout.stretches);
  }

  private move(block: Block, step: Step, tilt: Column[], { variation, statistic }: Cell): void {
    this.exponential.step(block, step, tilt, statistic, variation);
  }

  tiltsOf(parameters: Vector): Vector[] {
    return chunks(parameters.slice(0, this.cells.length * this.exponential.dimensions), this.exponential.dimensions);
  }

  logDensity(parameters: Vector): LogDensity {
    const tilted = this.tiltDensity(parameters);
    return this.noise?.logDensity(tilted, parameters[parameters.length - 1]) ?? tilted;
  }

  private tiltDensity(parameters: Vector): LogDensity {
    const slopes: number[] = [];
    for (const tilt of this.tiltsOf(parameters)) slopes.push(-this.exponential.cumulant(tilt), ...tilt);
    return { constant: 0, slopes };
  }

  fit({ statistics, effectivePaths }: Means, searching: boolean): Vector {
    const tilts = this.fitTilts(statistics, effectivePaths, searching);
    if (!this.noise) return tilts;
    const meanLogDensity = dot(this.tiltDensity(tilts).slopes, statistics);
    return [...tilts, this.noise.fit(statistics[statistics.length - 1], meanLogDensity, effectivePaths)];
  }

  /** Where a level search starts: with no drift, and wide if it can be, so that it does not settle on one side at once. */
  get undirected(): Vector {
    return this.noise ? this.untilted.with(-1, this.noise.wide) : this.untilted;
  }

  /** The tilt under which a path with these statistics is typical. */
  centredOn(statistics: Vector): Vector {
    const tilts = this.fitTilts(statistics, Infinity, false);
    return [...tilts, ...this.untilted.slice(tilts.length)];
  }

  /** The component, with whatever must be mixed in to keep its weights bounded. */
  defensive(component: Component): Component[] {
    return this.noise?.defensive(component) ?? [component];
  }

  /** Until paths pay, nothing says how to go on after the passage, so a search gives both phases one tilt. */
  private fitTilts(statistics: Vector, effectivePaths: number, searching: boolean): Vector {
    const { phases, stretches } = this.layout;
    const { dimensions } = this.exponential;
    const cells = chunks(statistics.slice(0, this.cells.length * (1 + dimensions)), 1 + dimensions);
    // Under a narrow scale, even a slight pull would move the paths out of their region.
    const prior =
      cells.length > 1 && !this.noise ? (PRIOR_PATHS / effectivePaths) * (this.problem.grid.maturity / stretches) : 0;
    /** (S + prior × `towards`) ÷ (Q + prior), with S and Q summed over those of some cells that are in a phase. */
    const mean = (among: Vector[], phase: number, towards: Vector): Vector => {
      const members = among.filter((_, c) => searching || c % phases === phase);
      const [variation, ...statistic] = members.reduce((sum, cell) => plus(sum, cell));
      return scaled(plus(statistic, towards, prior), variation + prior > 0 ? 1 / (variation + prior) : 0);
    };
    const phaseMeans = cells.slice(0, phases).map((_, phase) => mean(cells, phase, zeros(dimensions)));
    return cells.flatMap((_, c) => {
      const phase = c % phases;
      return this.exponential.fit(mean(cells.slice(c - phase, c - phase + phases), phase, phaseMeans[phase]));
    });
  }

  /** The same tilt throughout each phase. */
  constant(before: Vector, after: Vector): Vector {
    return this.cells.flatMap((_, c) => (c % this.layout.phases === 0 ? before : after));
  }
}

const MOST_DRIFTS_SHOWN = 12;

/** For diagnostics: each dimension's tilt over time. */
export function describePiecewise(measure: PiecewiseTilt, parameters: Vector): object[] {
  const { stretches, phases } = measure.layout;
  const { maturity } = measure.problem.grid;
  const times = Array.from({ length: stretches }, (_, stretch) => ((stretch + 0.5) * maturity) / stretches);
  const tilts = measure.tiltsOf(parameters);
  const phaseNames = phases === 1 ? [''] : [', before the touch', ', after the touch'];
  return tilts[0].slice(0, MOST_DRIFTS_SHOWN / phases).flatMap((_, d) =>
    phaseNames.map((phaseName, phase) => ({
      name: `driver ${d + 1}${phaseName}`,
      times,
      values: times.map((_time, stretch) => tilts[stretch * phases + phase][d]),
    })),
  );
}
