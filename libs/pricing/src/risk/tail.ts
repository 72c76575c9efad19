// Value at risk and expected shortfall from weighted losses (Glynn 1996; Hong, Hu and Liu 2014). With α = 1 − level:
//
//   VaR = the least x for which P(loss > x) ≤ α,     ES = VaR + E[(loss − VaR)⁺] ÷ α.
//
// That ES is the mean of the worst α of all outcomes, also where the loss has an atom (Rockafellar and Uryasev 2002).
import { exp } from '@tailrun/kernels';
import type { OutputOutcome } from '../outputs';
import { countWhile, lengthOf, sumOver } from '../vectors';
import type { Warning } from '../warning';
import type { RiskOutcome } from './loss';

export interface SumError {
  stdError: number;
  degreesOfFreedom: number;
  /** How many independent, equal terms would carry the sum as evenly. */
  effectiveCount: number;
  /** Whether they are too few for an interval to hold. */
  isSkewed: boolean;
}

/** What is known of losses larger than those in the sample. */
export interface Evidence {
  /** Whether any path had a negative loss. */
  gains: boolean;
  /** Whether a search far beyond the sample found none. */
  searched: boolean;
}

/** Paths whose weights sum to the chance of a range of losses. The strata of one tail are independent. */
export interface Stratum {
  losses: ArrayLike<number>;
  weights: ArrayLike<number>;
  /** Whether the weights are a product of estimated chances, so that they err together and by a factor. */
  byLevels: boolean;
  /** Of the sum of one term for each path. */
  errorOf(terms: Float64Array): SumError;
}

/** The slope of the quantile function is measured over at least so many paths on each side. */
const SLOPE_PATHS = 100;
/** Where no path fell, the chance is below the weight of so many paths, 19 times in 20. */
const UNSEEN_PATHS = 3;

const fewTailPaths: Warning = {
  code: 'few-tail-paths',
  message:
    'Too few independent paths lie beyond the value at risk, so it and the expected shortfall may be biased, and ' +
    'their intervals too narrow. More runs would not mend that. Raise estimator.samples, or use the auto estimator.',
};

const beyondSample: Warning = {
  code: 'tail-not-reached',
  message:
    'No path lies beyond the value at risk, so both risk outputs are only the largest loss that was seen, and may be ' +
    'far too low. More runs would not mend that. Raise estimator.samples, or use the auto estimator.',
};

export class Tail {
  /** The largest first. */
  private readonly losses: Float64Array;
  /** By path in that order: its weight and those of all before it. */
  private readonly chances: Float64Array;

  constructor(private readonly strata: readonly Stratum[]) {
    const size = sumOver(strata, ({ losses }) => losses.length);
    const [losses, weights] = [new Float64Array(size), new Float64Array(size)];
    let first = 0;
    for (const stratum of strata) {
      losses.set(stratum.losses, first);
      weights.set(stratum.weights, first);
      first += stratum.losses.length;
    }
    const order: number[] = [];
    for (let path = 0; path < size; path++) if (weights[path] > 0) order.push(path);
    order.sort((a, b) => losses[b] - losses[a]);
    [this.losses, this.chances] = [new Float64Array(order.length), new Float64Array(order.length)];
    let chance = 0;
    for (let rank = 0; rank < order.length; rank++) {
      this.losses[rank] = losses[order[rank]];
      this.chances[rank] = chance += weights[order[rank]];
    }
  }

  /** The loss of the path that takes the chance from the top past the given one, or else the least. */
  lossAt(chance: number): number {
    return this.losses[this.rankAt(chance)];
  }

  chanceBeyond(loss: number): number {
    return this.chances[this.countBeyond(loss) - 1] ?? 0;
  }

  /** E[(loss − threshold)⁺] */
  excessBeyond(threshold: number): number {
    return sumOver(this.strata, ({ losses, weights }) => {
      let sum = 0;
      for (let i = 0; i < losses.length; i++) if (losses[i] > threshold) sum += weights[i] * (losses[i] - threshold);
      return sum;
    });
  }

  outcome(tailChance: number, evidence: Evidence, diagnostics: Record<string, unknown> = {}): RiskOutcome {
    const quantile = this.quantile(tailChance);
    const chanceError = this.errorOf((loss) => Number(loss > quantile) / tailChance);
    const excessError = this.errorOf((loss) => Math.max(loss - quantile, 0) / tailChance);
    const slope = this.slopeAt(tailChance, chanceError.stdError);

    // Both biases are of the second order, and averaging runs would not shrink them. ES is a minimum over thresholds,
    // which noise lowers. And a chance that errs by a factor is below its mean on the logarithmic scale.
    const biasOf = (relativeError: number): number => (slope * relativeError * relativeError) / 2;
    const shortfall = quantile + this.excessBeyond(quantile) / tailChance + biasOf(chanceError.stdError);
    const valueAtRisk = quantile + biasOf(chanceError.ofLevels);

    const tailPaths = this.countBeyond(quantile);
    const seesShortfall = tailPaths > 0 || this.endsAtCap(evidence);
    const seesQuantile = seesShortfall || UNSEEN_PATHS * this.chances[0] < tailChance;
    const isSkewed = tailPaths > 0 && (chanceError.isSkewed || excessError.isSkewed);
    const output = (estimate: number, stdError: number | null, { degreesOfFreedom }: SumError): OutputOutcome => ({
      // Adding 0 turns a long position's −0 into 0.
      estimate: Math.min(estimate, this.losses[0]) + 0,
      stdError,
      degreesOfFreedom,
    });
    return {
      outputs: {
        valueAtRisk: output(valueAtRisk, seesQuantile ? slope * chanceError.stdError : null, chanceError),
        expectedShortfall: output(shortfall, seesShortfall ? excessError.stdError : null, excessError),
      },
      diagnostics: { ...diagnostics, tailPaths, effectivePaths: excessError.effectiveCount },
      warnings: !seesShortfall ? [beyondSample] : isSkewed ? [fewTailPaths] : [],
    };
  }

  /** Whether the largest loss seen is the most that can be lost: a fixed payout, or the 0 of a position that gains. */
  private endsAtCap({ gains, searched }: Evidence): boolean {
    const [largest, second] = this.losses;
    return largest === second && (searched || largest > 0 || (largest === 0 && gains));
  }

  /**
   * Each path stands at the middle of its weight, which leaves no bias of the first order in an exponential tail.
   * Between two paths the quantile is interpolated, unless one of them lies on an atom.
   */
  private quantile(chance: number): number {
    const { losses, chances } = this;
    const middleOf = (rank: number): number => (chances[rank] + (chances[rank - 1] ?? 0)) / 2;
    const rank = this.rankAt(chance);
    const upper = chance < middleOf(rank) ? rank - 1 : rank;
    const lower = upper + 1;
    const isTied = losses[upper] === losses[upper - 1] || losses[lower] === losses[lower + 1];
    if (upper < 0 || lower === losses.length || isTied) return losses[rank];
    const share = (chance - middleOf(upper)) / (middleOf(lower) - middleOf(upper));
    return losses[upper] + share * (losses[lower] - losses[upper]);
  }

  /** −d quantile ÷ d log(chance), over a band as wide as the chance's own interval (Woodruff 1952). It is 0 on an atom. */
  private slopeAt(chance: number, relativeError: number): number {
    const { chances } = this;
    const over = (width: number): number =>
      (this.quantile(chance * exp(-width)) - this.quantile(chance * exp(width))) / (2 * width);
    if (relativeError === 0 || (this.isAtom(this.lossAt(chance)) && over(Math.min(4 * relativeError, 1)) === 0))
      return 0;
    const forEnoughPaths = 1 - (chances[this.rankAt(chance) - SLOPE_PATHS] ?? 0) / chance;
    const widest = Math.min(1, (1 - chance) / 2 / chance);
    return over(Math.min(Math.max(2 * relativeError, forEnoughPaths), widest));
  }

  /** `ofLevels` is the part of the error that comes from strata drawn by levels. */
  private errorOf(termAt: (loss: number) => number): SumError & { ofLevels: number } {
    const parts = this.strata.map(({ losses, weights, errorOf }) => {
      const terms = new Float64Array(losses.length);
      for (let i = 0; i < terms.length; i++) terms[i] = weights[i] > 0 ? weights[i] * termAt(losses[i]) : 0;
      return errorOf(terms);
    });
    const largest = parts.reduce((a, b) => (b.stdError > a.stdError ? b : a));
    const errors = parts.map(({ stdError }) => stdError);
    return {
      ...largest,
      stdError: lengthOf(errors),
      ofLevels: lengthOf(errors.filter((_, k) => this.strata[k].byLevels)),
    };
  }

  private isAtom(loss: number): boolean {
    return this.losses[this.countBeyond(loss) + 1] === loss;
  }

  private rankAt(chance: number): number {
    const { chances } = this;
    return Math.min(
      countWhile(chances.length, (rank) => chances[rank] <= chance),
      chances.length - 1,
    );
  }

  private countBeyond(loss: number): number {
    return countWhile(this.losses.length, (rank) => this.losses[rank] > loss);
  }
}
