// Carries the density of a Gaussian random walk from date to date, by Gauss–Legendre quadrature over the transition
// density. Every term is positive, so a tiny probability is as accurate as a large one.
import { scaled, sum, ZERO, type Bounded } from './bounded';
import { expectedPayoff, normalDensity, type Gaussian } from './gaussian';
import { isEmpty, within, type Interval, type Payoff } from './payoff';
import { gaussLegendre, type Rule } from './quadrature';

/** The probability that sits at each quadrature node of an interval. */
export interface Panel extends Interval {
  /** Which cell of the lattice it fills; `null` if it is only part of one. */
  cell: number | null;
  masses: number[];
}

/** Panels in ascending order. */
export type Density = Panel[];

export interface Resolution {
  /** Nodes in a panel. */
  order: number;
  /** Moves of more than this many standard deviations are left out. */
  reach: number;
}

/** In standard deviations of one step. */
const CELL_WIDTH = 10;
/** Edges closer than this share of a cell differ only by rounding. */
const SAME_EDGE = 1e-11;
/** The cost of a normal density and of an expected payoff, in multiply-adds. */
const DENSITY_COST = 15;
const PAYOFF_COST = 200;

export function pointMass(at: number, mass: number): Panel {
  return { from: at, to: at, cell: null, masses: [mass] };
}

export class Walk {
  /** Multiply-adds so far. */
  work = 0;
  private readonly step: Gaussian;
  private readonly rule: Rule;
  private readonly origin: number;
  private readonly cellWidth: number;
  /** Between whole cells, the transition depends only on how many cells apart they are. */
  private readonly transitions = new Map<number, Float64Array>();

  /** `law` is that of all the steps together. The lattice is laid so that whole cells fill `corridor`. */
  constructor(
    law: Gaussian,
    readonly dates: number,
    corridor: Interval,
    private readonly resolution: Resolution,
  ) {
    this.step = { mean: law.mean / dates, deviation: law.deviation / Math.sqrt(dates) };
    this.rule = gaussLegendre(resolution.order);
    const widest = CELL_WIDTH * this.step.deviation;
    const width = corridor.to - corridor.from;
    this.cellWidth = Number.isFinite(width) && width > widest / 2 ? width / Math.ceil(width / widest) : widest;
    this.origin = ([corridor.from, corridor.to].find(Number.isFinite) ?? 0) % this.cellWidth;
  }

  /** Where `steps` steps can lead. It extends upwards by their variance, where a payoff in eˣ has its weight. */
  range(steps: number): Interval {
    const { mean, deviation } = this.lawOf(steps);
    const reach = this.resolution.reach * deviation;
    return { from: mean - reach, to: mean + deviation * deviation + reach };
  }

  /** The density one step later, within `bounds`, which are exact, and near `likely`, which is rounded to cells. */
  advance(density: Density, bounds: Interval, likely: Interval): Density {
    if (density.length === 0) return [];
    const move = this.range(1);
    const reachable = { from: density[0].from + move.from, to: density[density.length - 1].to + move.to };
    const targets = this.emptyPanels(bounds, within(likely, reachable));
    let nearest = 0;
    for (const target of targets) {
      while (nearest < density.length && density[nearest].to + move.to < target.from) nearest++;
      for (let i = nearest; i < density.length && density[i].from + move.from < target.to; i++) {
        this.transfer(density[i], target);
      }
    }
    return targets;
  }

  /** The mean payoff after `steps` more steps, with nothing watched on the way. */
  expectedPayoff(density: Density, payoff: Payoff, steps: number): Bounded {
    const { mean, deviation } = this.lawOf(steps);
    let total = ZERO;
    for (const panel of density) {
      panel.masses.forEach((mass, node) => {
        total = sum(
          total,
          scaled(expectedPayoff(payoff, { mean: this.position(panel, node) + mean, deviation }), mass),
        );
      });
      this.work += PAYOFF_COST * panel.masses.length;
    }
    return total;
  }

  private lawOf(steps: number): Gaussian {
    return { mean: this.step.mean * steps, deviation: this.step.deviation * Math.sqrt(steps) };
  }

  private position({ from, to }: Panel, node: number): number {
    return from + (to - from) * this.rule.nodes[node];
  }

  private emptyPanels(bounds: Interval, wanted: Interval): Panel[] {
    const span = within(wanted, bounds);
    if (isEmpty(span)) return [];
    const { origin, cellWidth } = this;
    const first = Math.floor((span.from - origin) / cellWidth + SAME_EDGE);
    const last = Math.max(first, Math.floor((span.to - origin) / cellWidth - SAME_EDGE));
    const panels: Panel[] = [];
    for (let cell = first; cell <= last; cell++) {
      const from = Math.max(bounds.from, origin + cell * cellWidth);
      const to = Math.min(bounds.to, origin + (cell + 1) * cellWidth);
      const isWhole = to - from > cellWidth * (1 - SAME_EDGE);
      panels.push({ from, to, cell: isWhole ? cell : null, masses: this.rule.nodes.map(() => 0) });
    }
    return panels;
  }

  private transfer(source: Panel, target: Panel): void {
    const matrix = this.transition(source, target);
    const given = source.masses;
    const received = target.masses;
    for (let row = 0, entry = 0; row < received.length; row++) {
      let mass = 0;
      for (let column = 0; column < given.length; column++) mass += matrix[entry++] * given[column];
      received[row] += mass;
    }
    this.work += matrix.length;
  }

  private transition(source: Panel, target: Panel): Float64Array {
    if (source.cell === null || target.cell === null) return this.computeTransition(source, target);
    let matrix = this.transitions.get(target.cell - source.cell);
    if (!matrix) {
      matrix = this.computeTransition(source, target);
      this.transitions.set(target.cell - source.cell, matrix);
    }
    return matrix;
  }

  private computeTransition(source: Panel, target: Panel): Float64Array {
    const { mean, deviation } = this.step;
    const matrix = new Float64Array(target.masses.length * source.masses.length);
    for (let row = 0, entry = 0; row < target.masses.length; row++) {
      const weight = (this.rule.weights[row] * (target.to - target.from)) / deviation;
      const likeliestStart = this.position(target, row) - mean;
      for (let column = 0; column < source.masses.length; column++) {
        matrix[entry++] = weight * normalDensity((likeliestStart - this.position(source, column)) / deviation);
      }
    }
    this.work += DENSITY_COST * matrix.length;
    return matrix;
  }
}
