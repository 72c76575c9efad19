// An exponential tilt that is constant in each cell of a layout.
import { column, columns, simd, type Column } from '@tailrun/kernels';
import { integratedNoise } from '../../capabilities/conditioning';
import { brownianDrivers, firstPassage, jumpDrivers } from '../../capabilities/tilting';
import { BLOCK_SIZE, type Block } from '../../problem/block';
import type { Step } from '../../problem/grid';
import type { Transition } from '../../problem/model';
import type { Problem } from '../../problem/problem';
import type { Component, Family, LogDensity } from '../../sampling/measure';
import { chunks, dot, plus, scaled, sumOver, total, zeros, type Vector } from '../../vectors';
import type { Fittable, Means } from '../pilot';
import { brownianDrift } from './brownian-drift';
import { doobDrift } from './doob-drift';
import { featureOf } from './doob-features';
import { jumpTilt, type JumpTilt } from './jump-tilt';
import { productOf, shrunk, type NormalTilt, type TiltNormals } from './normal-tilt';
import { layoutOf, middlesOf, stretchesBySteps, type Layout } from './piecewise-layout';
import { ScaledNoise } from './scaled-noise';

/** A cell that few paths visit leans on its phase's average, as if this many paths had shown that. */
const PRIOR_PATHS = 2;

export type PiecewiseFamily = Family<PiecewiseTilt> & Layout;

export function piecewiseFamily(problem: Problem, stretches?: number): PiecewiseFamily {
  const layout = layoutOf(problem, stretches);
  return {
    ...layout,
    crossings: layout.phases > 1 ? 'sampled' : 'weighted',
    on: (grid) => new PiecewiseTilt(grid, layout),
  };
}

interface Cell {
  parameters: Column[];
  /** The first is the quadratic variation Q. */
  statistics: Column[];
  tiltNormals: TiltNormals;
}

/** Its parameters and statistics are each cell's in turn: the drift's, and then the jumps'. Those of a scale come last. */
export class PiecewiseTilt implements Fittable {
  readonly parameters: Column[];
  readonly statistics: Column[];
  readonly state = [];
  readonly untilted: Vector;
  readonly freedom: number;
  readonly step: Transition;
  /** The tilt of one cell, and its factors. */
  readonly tilt: NormalTilt;
  readonly drift: NormalTilt;
  readonly jumps: JumpTilt[];
  private readonly noise?: ScaledNoise;
  private readonly cells: Cell[];
  private readonly stretches: number[];
  private readonly writePassage?: (block: Block, out: Column) => void;
  private readonly passed = column(BLOCK_SIZE);
  /** With two phases: each path's parameters in the step at hand. */
  private readonly current: Column[];

  constructor(
    readonly problem: Problem,
    readonly layout: Layout,
  ) {
    this.stretches = stretchesBySteps(problem, layout.stretches);
    const feature = layout.phases === 1 ? featureOf(problem) : undefined;
    this.drift = feature ? doobDrift(problem, feature) : brownianDrift(problem);
    this.jumps = (problem.find(jumpDrivers) ?? []).flatMap((kind) =>
      kind.perYear > 0 ? jumpTilt(kind, problem.grid) : [],
    );
    const tilt = (this.tilt = productOf([this.drift, ...this.jumps]));
    this.writePassage = layout.phases > 1 ? problem.get(firstPassage) : undefined;
    const settings = tilt.settings(zeros(tilt.parameters)).length;
    this.current = columns(settings, BLOCK_SIZE);
    this.cells = Array.from({ length: layout.stretches * layout.phases }, () => {
      const [parameters, statistics] = [columns(settings, BLOCK_SIZE), columns(tilt.statistics, BLOCK_SIZE)];
      return {
        parameters,
        statistics,
        tiltNormals: tilt.on(this.writePassage ? this.current : parameters, statistics),
      };
    });
    this.parameters = this.cells.flatMap(({ parameters }) => parameters);
    this.statistics = this.cells.flatMap(({ statistics }) => statistics);
    this.untilted = zeros(this.cells.length * tilt.parameters);
    // The jumps' parameters are all but pooled over the stretches.
    this.freedom = layout.phases * (tilt.parameters + (layout.stretches - 1) * this.drift.parameters);
    this.step = (block, step) => {
      this.tiltNormals(block, step);
      problem.dynamics.step(block, step);
    };
    if (!layout.scaled) return;
    this.noise = new ScaledNoise(problem);
    this.parameters.push(this.noise.scale);
    this.statistics.push(this.noise.squares);
    this.untilted = [...this.untilted, 1];
    this.step = this.noise.around(this.step);
  }

  /** With two phases the later cell sums the whole stretch, the earlier one follows it until the passage, and is taken off. */
  private tiltNormals(block: Block, step: Step): void {
    const { cells, passed, current, writePassage } = this;
    const { count } = block;
    const stretch = this.stretchOf(step.index);
    if (!writePassage) return cells[stretch].tiltNormals(block, step);

    const [before, after] = [cells[2 * stretch], cells[2 * stretch + 1]];
    writePassage(block, passed);
    for (let j = 0; j < current.length; j++)
      simd.where(count, current[j], passed, after.parameters[j], before.parameters[j]);
    after.tiltNormals(block, step);
    const endsStretch = this.stretchOf(step.index + 1) > stretch;
    for (let j = 0; j < before.statistics.length; j++) {
      const sum = before.statistics[j];
      simd.where(count, sum, passed, sum, after.statistics[j]);
      if (endsStretch) simd.addScaled(count, after.statistics[j], sum, -1);
    }
  }

  private stretchOf(index: number): number {
    return this.stretches[index] ?? this.layout.stretches;
  }

  /** Each cell's parameters. */
  tiltsOf(parameters: Vector): Vector[] {
    return chunks(parameters.slice(0, this.cells.length * this.tilt.parameters), this.tilt.parameters);
  }

  private cellsOf(statistics: Vector): Vector[] {
    return chunks(statistics.slice(0, this.cells.length * this.tilt.statistics), this.tilt.statistics);
  }

  /** The statistics of each phase, summed over the stretches. */
  totalsByPhase(statistics: Vector): Vector[] {
    const { phases } = this.layout;
    const cells = this.cellsOf(statistics);
    return cells.slice(0, phases).map((_, phase) => total(cells.filter((_cell, c) => c % phases === phase)));
  }

  /** The same parameters, each cell's changed. No drift is left on a normal that has no effect, since it is only noise. */
  mapCells(parameters: Vector, change: (tilt: Vector, phase: number, cell: number) => Vector = (tilt) => tilt): Vector {
    const { phases } = this.layout;
    const idlePhase = this.problem.find(integratedNoise) ? phases - 1 : undefined;
    const tilts = this.tiltsOf(parameters).flatMap((tilt, c) => {
      const changed = change(tilt, c % phases, c);
      return c % phases === idlePhase ? changed.with(0, 0) : changed;
    });
    return [...tilts, ...parameters.slice(tilts.length)];
  }

  /** The same parameters, with jumps of one kind so many times as frequent. */
  withJumpRate(parameters: Vector, kind: JumpTilt, factor: number): Vector {
    const at = sumOver([this.drift, ...this.jumps.slice(0, this.jumps.indexOf(kind))], (tilt) => tilt.parameters);
    return this.mapCells(parameters, (tilt) => tilt.with(at, factor * (1 + tilt[at]) - 1));
  }

  readonly settings = remembered((parameters) => {
    const settings = this.tiltsOf(parameters).flatMap(this.tilt.settings);
    return this.noise ? [...settings, parameters[parameters.length - 1]] : settings;
  });

  readonly logDensity = remembered((parameters): LogDensity => {
    const tilted = this.tiltDensity(parameters);
    return this.noise?.logDensity(tilted, parameters[parameters.length - 1]) ?? tilted;
  });

  private tiltDensity(parameters: Vector): LogDensity {
    return { constant: 0, slopes: this.tiltsOf(parameters).flatMap(this.tilt.slopes) };
  }

  fit({ statistics, effectivePaths }: Means, searching: boolean): Vector {
    const tilts = this.fitTilts(statistics, effectivePaths, searching);
    if (!this.noise) return tilts;
    const meanLogDensity = dot(this.tiltDensity(tilts).slopes, statistics);
    return tilts.with(-1, this.noise.fit(statistics[statistics.length - 1], meanLogDensity, effectivePaths));
  }

  /** Where a level search starts: with no drift, and wide if it can be, so that it does not settle on one side at once. */
  get undirected(): Vector {
    return this.noise ? this.untilted.with(-1, this.noise.wide) : this.untilted;
  }

  /** The tilt under which a path with these statistics is typical. */
  centredOn(statistics: Vector): Vector {
    return this.fitTilts(statistics, Infinity, false);
  }

  /** The component, with whatever must be mixed in to keep its weights bounded. */
  defensive(component: Component): Component[] {
    return this.noise?.defensive(component) ?? [component];
  }

  /** Until paths pay, nothing says how to go on after the passage, so a search gives both phases one tilt. */
  private fitTilts(statistics: Vector, effectivePaths: number, searching: boolean): Vector {
    const { phases, stretches } = this.layout;
    const cells = this.cellsOf(statistics);
    const groups = searching
      ? [chunks(cells, phases).map(total)]
      : cells.slice(0, phases).map((_, phase) => cells.filter((_cell, c) => c % phases === phase));
    // Under a narrow scale, even a slight pull would move the paths out of their region.
    const pulls = cells.length > 1 && !this.noise && effectivePaths < Infinity;
    const prior = (PRIOR_PATHS / effectivePaths) * (this.problem.grid.maturity / stretches);
    const tilts = groups.map((group) => {
      const whole = total(group);
      // The phase's statistics for a variation of `prior`. A phase that few paths reach leans on no tilt in turn.
      const borrowed = scaled(whole, prior / (whole[0] + prior)).with(0, prior);
      const pulled = pulls ? shrunk(this.tilt, group, effectivePaths).map((own) => plus(own, borrowed)) : group;
      return pulled.map((means) => this.tilt.fit(means, effectivePaths));
    });
    return this.mapCells(this.untilted, (_, phase, c) => tilts[phase % tilts.length][Math.floor(c / phases)]);
  }
}

/** A component is drawn from and weighed against many times. */
function remembered<Value>(compute: (parameters: Vector) => Value): (parameters: Vector) => Value {
  const known = new WeakMap<Vector, Value>();
  return (parameters) => {
    if (!known.has(parameters)) known.set(parameters, compute(parameters));
    return known.get(parameters) as Value;
  };
}

const MOST_DRIFTS_SHOWN = 12;

/** For diagnostics: each Brownian driver's drift over time. */
export function describePiecewise(measure: PiecewiseTilt, parameters: Vector): object[] {
  const { stretches, phases } = measure.layout;
  const times = middlesOf(measure.problem, stretches);
  const tilts = measure.tiltsOf(parameters);
  const phaseNames = phases === 1 ? [''] : [', before the touch', ', after the touch'];
  const drivers = brownianDrivers(measure.problem).slice(0, MOST_DRIFTS_SHOWN / phases);
  return drivers.flatMap((driver, d) =>
    phaseNames.map((phaseName, phase) => ({
      name: `driver ${driver + 1}${phaseName}`,
      times,
      values: times.map((_time, stretch) => tilts[stretch * phases + phase][d]),
    })),
  );
}
