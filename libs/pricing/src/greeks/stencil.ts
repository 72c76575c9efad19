// Derivatives from the polynomial through five evenly spaced prices. In the middle that is Richardson's extrapolation
// of two central differences, and errs by h⁴·f⁽⁵⁾/30.
import { log } from '@tailrun/kernels';
import { Moments } from '../sampling/moments';
import { dot, scaled, type Vector } from '../vectors';
import type { Bump, Greek } from './bump';

export interface Stencil {
  /** The spacing h. It is negative where the nodes lie below the point. */
  step: number;
  nodes: Vector;
  isCentral: boolean;
}

/** The index of the middle node. */
export const MIDDLE = 2;

/** The weights that give hⁿ·f⁽ⁿ⁾(0), for n from 1 to 4. */
const WEIGHTS = {
  central: [
    scaled([1, -8, 0, 8, -1], 1 / 12),
    scaled([-1, 16, -30, 16, -1], 1 / 12),
    scaled([-1, 2, 0, -2, 1], 1 / 2),
    [1, -4, 6, -4, 1],
  ],
  oneSided: [
    scaled([-25, 48, -36, 16, -3], 1 / 12),
    scaled([35, -104, 114, -56, 11], 1 / 12),
    scaled([-5, 18, -24, 14, -3], 1 / 2),
    [1, -4, 6, -4, 1],
  ],
};

/** The outer nodes keep clear of a bound, near which a price often changes fastest. */
const USABLE_ROOM = 0.8;
/** At equal spacing, a one-sided difference has so many times the noise and the bias of a central one. */
const ONE_SIDED_LOSS = 6;

/** A share of a derivative's size, which covers the error of the smallest bumps that are taken. */
const RESOLUTION = 1e-6;

/** The least noisy stencil that fits, with no more bias than a central one of this spacing. */
export function stencilOf({ room }: Pick<Bump, 'room'>, spacing: number): Stencil {
  const central = Math.min(spacing, (USABLE_ROOM * Math.min(room.up, room.down)) / 2);
  const oneSided = Math.min(spacing / 2, (USABLE_ROOM * Math.max(room.up, room.down)) / 4);
  if (oneSided <= ONE_SIDED_LOSS * central) {
    return { step: central, nodes: scaled([-2, -1, 0, 1, 2], central), isCentral: true };
  }
  const step = room.up >= room.down ? oneSided : -oneSided;
  return { step, nodes: scaled([0, 1, 2, 3, 4], step), isCentral: false };
}

/** What independent sets of prices at the nodes say of the function. */
export class Differences {
  /** The size of the price at the middle node. */
  readonly level: number;
  /** hⁿ·f⁽ⁿ⁾(0) for n from 1 to 4, in each replicate. */
  private readonly byReplicate: Vector[];
  /** The price at each node ÷ that at the middle one. */
  private readonly ratios: Vector;

  constructor(
    readonly stencil: Stencil,
    private readonly scale: number,
    prices: readonly Vector[],
  ) {
    const means = stencil.nodes.map((_, node) => momentsOf(prices.map((row) => row[node])).mean);
    const weights = WEIGHTS[stencil.isCentral ? 'central' : 'oneSided'];
    // Equal prices then give exactly 0.
    const centred = prices.map((row) => row.map((price) => price - row[MIDDLE]));
    this.byReplicate = centred.map((row) => weights.map((ofOrder) => dot(ofOrder, row)));
    this.level = Math.abs(means[MIDDLE]);
    this.ratios = means.map((mean) => mean / means[MIDDLE]);
  }

  of({ first, second }: Greek): Moments {
    const { step } = this.stencil;
    return momentsOf(this.byReplicate.map(([slope, curve]) => (first * slope + (second * curve) / step) / step));
  }

  /** Whether no replicate's price moved at all. */
  get isFlat(): boolean {
    return this.byReplicate.every((differences) => differences.every((difference) => difference === 0));
  }

  /** About what one path in so many would add to a Greek, if its payoff jumped between the nodes. */
  ofOneJump({ first, second }: Greek, paths: number): number {
    const step = Math.abs(this.stencil.step);
    return ((this.level / paths) * (Math.abs(first) + Math.abs(second) / step)) / step;
  }

  /** What the formula and the rounding leave uncertain in a Greek, however little noise there is. */
  resolution({ first, second }: Greek): number {
    const step = Math.abs(this.stencil.step);
    return (RESOLUTION * (Math.abs(first) * this.size(1) + (Math.abs(second) * this.size(2)) / step)) / step;
  }

  /** The standard error of f′ or of f″, as a share of its size. */
  noise(order: 1 | 2): number {
    return this.ofOrder(order).stdError / this.size(order) || 0;
  }

  /** h in units of the length over which the price changes much. That is k·h if the price is like exp(k·x). */
  get reach(): number {
    return Math.max(Math.abs(this.stencil.step) / this.scale, this.steepness, Math.sqrt(this.roughness));
  }

  /** An outer node shows where another way to pay takes over. Ratios say nothing of a price that changes its sign. */
  private get steepness(): number {
    const { level, ratios } = this;
    if (level === 0 || ratios.some((ratio) => ratio < 0)) return 0;
    const outerGrowth = log(Math.max(ratios[0], ratios[ratios.length - 1], 1)) / MIDDLE;
    return Math.max(this.beyond(1, 1) / level, Math.sqrt(this.beyond(2, 1) / level), outerGrowth);
  }

  /** The bias as a share of a derivative's size, were each even or odd order as much smaller than the last. */
  get bias(): number {
    return ((this.stencil.isCentral ? 1 : ONE_SIDED_LOSS) * this.roughness * this.roughness) / 30;
  }

  /** h²·f‴/f′ or h²·f⁗/f″, as far as it stands well clear of the noise. A kink between the nodes makes it about 1. */
  get roughness(): number {
    return Math.max(this.beyond(3, 4) / this.size(1) || 0, this.beyond(4, 4) / this.size(2) || 0);
  }

  /** hⁿ·(|f⁽ⁿ⁾| + the size of f⁽ⁿ⁻¹⁾ ÷ scale), which does not vanish where the derivative changes its sign. */
  private size(order: 1 | 2): number {
    const share = Math.abs(this.stencil.step) / this.scale;
    const lower = order === 1 ? this.level : this.size(1);
    return Math.abs(this.ofOrder(order).mean) + share * lower;
  }

  private beyond(order: number, stdErrors: number): number {
    const { mean, stdError } = this.ofOrder(order);
    return Math.max(Math.abs(mean) - stdErrors * stdError, 0);
  }

  private ofOrder(order: number): Moments {
    return momentsOf(this.byReplicate.map((differences) => differences[order - 1]));
  }
}

function momentsOf(values: Vector): Moments {
  const moments = new Moments();
  for (const value of values) moments.add(value);
  return moments;
}
