// A step of a local volatility σ(t, k), where k = log(spot ÷ forward). It moves k by c₀ + c₁z + c₂z² for a normal z.
// The three keep the spot a martingale and match the step's variance and skew, so the bias falls as dt².
//
// No derivative of σ is taken, since Dupire's formula makes spikes of rounded quotes. A path feels the mean of 1 ÷ σ²
// over what a step covers, so everything is written in that precision.
import { column, expm1, log1p, type Column } from '@tailrun/kernels';
import type { Scheme } from '../../problem/model';
import type { Vector } from '../../vectors';

export interface LocalVariance {
  /** When it may jump or bend. */
  times: Vector;
  forward(time: number): number;
  /** Near the forward, from today on. */
  meanVariance(horizon: number): number;
  /** 1 ÷ σ² at these rising values of k. */
  precisionsOn(nodes: Vector): (time: number) => Vector;
}

/** A stretch of time whose steps all have the length `dt`, and share a table. */
export interface Stretch {
  start: number;
  end: number;
  dt: number;
}

export const CELLS = 512;
/** Half the cells lie within so many standard deviations of the forward. */
const WIDTH = 4;
/** Volatilities from 1e-12 to 100. */
const PRECISIONS = { least: 1e-4, most: 1e24 };
/** Of c₂ ÷ √V. At this the quadratic turns back two standard deviations out, about where the volatility would be 0. */
const MAX_BEND = 1 / 4;
/** Of c₂. From ½ on, the spot's mean would be infinite. */
const MAX_QUADRATIC = 1 / 4;
/** Gauss–Hermite quadrature on seven points. */
const NORMAL_RULE = [
  { z: 0, weight: 0.45714285714285713 },
  ...[-1, 1].flatMap((side) => [
    { z: side * 1.1544053947399682, weight: 0.240123178605013 },
    { z: side * 2.366759410734541, weight: 0.030757123967586494 },
    { z: side * 3.7504397177257425, weight: 0.000548268855972218 },
  ]),
];

/** Makes the tables that the kernels read. Their nodes are evenly spaced in k ÷ (width + |k|). */
export class StepTables {
  readonly width: number;
  /** All but the two at infinity. */
  private readonly nodes: Vector;
  /** V″ − V′ at a node is below × (V at the node below − V) + above × (V at the node above − V). */
  private readonly below: Vector;
  private readonly above: Vector;
  private readonly precisionsAt: (time: number) => Vector;
  private readonly made = new Map<string, Column>();

  constructor(
    private readonly surface: LocalVariance,
    horizon: number,
  ) {
    const width = (this.width = WIDTH * Math.sqrt(surface.meanVariance(horizon) * horizon + 1e-8));
    const nodes = (this.nodes = Array.from({ length: CELLS - 1 }, (_, i) => {
      const position = (2 * (i + 1)) / CELLS - 1;
      return (width * position) / (1 - Math.abs(position));
    }));
    // These weights are exact for the spot, exp(k), and stay positive however wide a cell is.
    const weight = (i: number, side: number): number => {
      const [neighbour, span] = [nodes[i + side], (nodes[i + 1] ?? nodes[i]) - (nodes[i - 1] ?? nodes[i])];
      return neighbour === undefined ? 0 : 2 / (span * Math.abs(expm1(neighbour - nodes[i])));
    };
    this.below = nodes.map((_, i) => weight(i, -1));
    this.above = nodes.map((_, i) => weight(i, 1));
    this.precisionsAt = surface.precisionsOn(nodes);
  }

  /** c₀, c₁ and c₂ at each node in turn. Euler's scheme has no c₂. */
  tableOf(stretch: Stretch, scheme: Scheme): Column {
    const key = [stretch.start, stretch.end, stretch.dt, scheme].join();
    const table = this.made.get(key) ?? this.tabulate(this.stepPrecisions(stretch), scheme === 'milstein');
    this.made.set(key, table);
    return table;
  }

  private tabulate(precisions: Float64Array, isSkewed: boolean): Column {
    const { nodes } = this;
    const variances = this.expectedVariances(precisions);
    const table = column(3 * (CELLS + 1));
    for (let i = 0; i < nodes.length; i++) {
      // To second order the step's third cumulant is 1.5·V·V′, and its variance V·(1 − V′ ÷ 2).
      const lower = Math.max(i - 1, 0);
      const upper = Math.min(i + 1, nodes.length - 1);
      const slope = (variances[upper] - variances[lower]) / (nodes[upper] - nodes[lower]);
      const limit = isSkewed ? Math.min(MAX_BEND * Math.sqrt(variances[i]), MAX_QUADRATIC) : 0;
      const quadratic = clamped(slope / 4, -limit, limit);
      const variance = variances[i] * (1 - 2 * quadratic);

      // Where σ is rough that is not enough. So scale the step until the diffusion would on average take one step's
      // time to make it (Ankirchner, Kruse and Urusov 2021). The drift of k makes the target differ from 1.
      const time = this.meanTime(precisions, i, stepOf(variance, quadratic));
      const step = stepOf(variance * clamped((1 + variances[i] / 4 - quadratic) / time, 0.5, 2), quadratic);
      table[3 * i + 3] = step.constant;
      table[3 * i + 4] = step.linear;
      table[3 * i + 5] = quadratic;
    }
    return table.copyWithin(0, 3, 6).copyWithin(3 * CELLS, 3 * (CELLS - 1), 3 * CELLS);
  }

  /** 1 ÷ (σ²·dt), with σ² averaged over the pieces into which the surface's times cut the stretch. */
  private stepPrecisions({ start, end, dt }: Stretch): Float64Array {
    const cuts = [start, ...this.surface.times.filter((time) => time > start && time < end), end];
    const variances = new Float64Array(this.nodes.length);
    for (let piece = 1; piece < cuts.length; piece++) {
      const precisions = this.precisionsAt((cuts[piece - 1] + cuts[piece]) / 2);
      const time = (dt * (cuts[piece] - cuts[piece - 1])) / (end - start);
      for (let i = 0; i < variances.length; i++)
        variances[i] += time / clamped(precisions[i], PRECISIONS.least, PRECISIONS.most);
    }
    return variances.map((variance) => 1 / variance);
  }

  /** V, which a step from each node expects on its way, by the backward equation: precision·V − (V″ − V′) ÷ 4 = 1. */
  private expectedVariances(precisions: Float64Array): Float64Array {
    const { below, above } = this;
    const [variances, carried] = [precisions.slice(), precisions.slice()];
    for (let i = 0; i < precisions.length; i++) {
      const pivot = 4 * precisions[i] + above[i] + (i > 0 ? below[i] * (1 - carried[i - 1]) : 0);
      carried[i] = above[i] / pivot;
      variances[i] = (4 + (i > 0 ? below[i] * variances[i - 1] : 0)) / pivot;
    }
    for (let i = precisions.length - 2; i >= 0; i--) variances[i] += carried[i] * variances[i + 1];
    return variances;
  }

  /** The mean over a step from a node of ∫ 2·|end − k|·precision(k) dk, taken from the node to the step's end. */
  private meanTime(precisions: Float64Array, node: number, { constant, linear, quadratic }: Quadratic): number {
    const { nodes } = this;
    let mean = 0;
    for (const { z, weight } of NORMAL_RULE) {
      const move = constant + z * (linear + z * quadratic);
      const side = move > 0 ? 1 : -1;
      let time = precisions[node] * move * move;
      for (let next = node + side; next >= 0 && next < nodes.length; next += side) {
        const beyondEdge = side * (nodes[node] + move - (nodes[next] + nodes[next - side]) / 2);
        if (beyondEdge <= 0) break;
        time += (precisions[next] - precisions[next - side]) * beyondEdge * beyondEdge;
      }
      mean += weight * Math.max(time, 0);
    }
    return mean;
  }
}

interface Quadratic {
  constant: number;
  linear: number;
  quadratic: number;
}

/** The step of that variance whose exponential has the mean 1. */
function stepOf(variance: number, quadratic: number): Quadratic {
  const squaredLinear = variance - 2 * quadratic * quadratic;
  const constant = (log1p(-2 * quadratic) - squaredLinear / (1 - 2 * quadratic)) / 2;
  return { constant, linear: Math.sqrt(squaredLinear), quadratic };
}

function clamped(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}
