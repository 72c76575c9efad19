import { simd } from '@tailrun/kernels';
import type { Block } from '../problem/block';
import type { Warning } from '../warning';
import { Moments } from './moments';
import type { Outcome } from './outcome';

/** Below this many paths carrying the mean, it is too skewed for its interval to hold 95% of the time. */
export const FEW_PATHS = 30;

export const noHits: Warning = {
  code: 'no-hits',
  message: 'No path paid, so the estimate is 0 and says only that the price is small.',
};

const fewHits: Warning = {
  code: 'few-hits',
  message: `Fewer than ${FEW_PATHS} paths paid, so a run's interval is too narrow.`,
};

const heavyWeights: Warning = {
  code: 'heavy-weights',
  message: "A few paths carry most of the mean, so a run's interval is too narrow.",
};

/** The sums over independent, settled paths from which an estimate follows. */
export class Tally {
  readonly payoffs = new Moments();
  hits = 0;
  private paying = 0;

  add({ count, payoff, paying }: Pick<Block, 'count' | 'payoff' | 'paying'>): void {
    this.payoffs.addColumn(count, payoff);
    this.hits += simd.countNonZero(count, payoff);
    this.paying += simd.sum(count, paying);
  }

  absorb(other: Tally): void {
    this.payoffs.absorb(other.payoffs);
    this.hits += other.hits;
    this.paying += other.paying;
  }

  get probability(): number {
    return Math.min(this.paying / this.payoffs.count, 1);
  }

  /** The reasons not to trust an interval. */
  warnings(): Warning[] {
    const { count, effectiveCount } = this.payoffs;
    if (this.hits === 0) return [noHits];
    if (this.hits < Math.min(FEW_PATHS, count)) return [fewHits];
    return effectiveCount < Math.min(FEW_PATHS, count / 4) ? [heavyWeights] : [];
  }

  outcome(diagnostics: Record<string, unknown> = {}): Outcome {
    const { count, mean, stdError, effectiveCount } = this.payoffs;
    return {
      estimate: mean,
      stdError: this.hits > 0 ? stdError : null,
      degreesOfFreedom: count - 1,
      probability: this.probability,
      diagnostics: { hits: this.hits, effectiveSamples: effectiveCount, ...diagnostics },
      warnings: this.warnings(),
    };
  }
}
