// An exponential tilt that is constant in each cell: a stretch of time, before or after the contract's first passage.
import { column, columns, simd, type Column } from '@tailrun/kernels';
import { integratedNoise } from '../../capabilities/conditioning';
import { brownianDrivers, firstPassage, jumpDrivers } from '../../capabilities/tilting';
import { BLOCK_SIZE, type Block } from '../../problem/block';
import { countPeriods, cutsAlongDates, type Step } from '../../problem/grid';
import type { Transition } from '../../problem/model';
import type { Problem } from '../../problem/problem';
import type { Component, Family, LogDensity } from '../../sampling/measure';
import { chunks, dot, plus, scaled, total, zeros, type Vector } from '../../vectors';
import type { Fittable, Means } from '../pilot';
import { brownianDrift } from './brownian-drift';
import { doobDrift } from './doob-drift';
import { featureOf } from './doob-features';
import { jumpTilt, type JumpTilt } from './jump-tilt';
import { productOf, shrunk, type NormalTilt, type TiltNormals } from './normal-tilt';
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

/** `drifts` counts the parameters that take many pilot paths to fit. Those of jumps lean on the model's own. */
export type PiecewiseFamily = Family<PiecewiseTilt> & Layout & { drifts: number };

export function piecewiseFamily(problem: Problem, stretches?: number): PiecewiseFamily {
  const phases = problem.steps > 1 && problem.with({ crossings: 'sampled' }).find(firstPassage) ? 2 : 1;
  const driftsPerStretch = phases * brownianDrivers(problem).length;
  stretches ??= Math.min(
    mostStretches(problem),
    Math.max(Math.floor(MAX_PARAMETERS / driftsPerStretch), 1),
    problem.steps,
  );
  const scaled = problem.contract.severalRegions && phases === 1 && !problem.find(jumpDrivers);
  const layout = { stretches, phases, scaled };
  return {
    ...layout,
    // A feature runs much like the plain drift, and telling them apart takes twice the paths.
    drifts: stretches * (driftsPerStretch + (phases === 1 && featureOf(problem) ? 2 : 0)),
    crossings: phases > 1 ? 'sampled' : 'weighted',
    on: (grid) => new PiecewiseTilt(grid, layout),
  };
}

/**
 * Uneven grids spend their steps differently, so their stretches are laid along the dates, which they share. Not with
 * jumps: a short stretch sees too few of them to fit their tilt.
 */
function followsDates({ grid, model }: Problem): boolean {
  return !grid.isEven && !model.jumps;
}

/** Uneven dates each weigh in their own way, so each period gets a stretch if they are few. */
function mostStretches(problem: Problem): number {
  const periods = followsDates(problem) ? countPeriods(problem.contract) : 1;
  return Math.min(Math.max(periods, MAX_STRETCHES), 2 * MAX_STRETCHES);
}

function stretchesBySteps(problem: Problem, stretches: number): number[] {
  const { steps } = problem.grid;
  if (!followsDates(problem) || stretches === steps.length)
    return steps.map(({ index }) => stretchOf(index, steps.length, stretches));
  const ends = cutsAlongDates(problem.contract, stretches);
  return steps.map(({ start, dt }) => ends.findIndex((end) => start + dt / 2 <= end));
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
  const { problem } = measure;
  const { maturity } = problem.grid;
  const times = followsDates(problem)
    ? cutsAlongDates(problem.contract, stretches).map((end, i, ends) => (end + (ends[i - 1] ?? 0)) / 2)
    : Array.from({ length: stretches }, (_, stretch) => ((stretch + 0.5) * maturity) / stretches);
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
