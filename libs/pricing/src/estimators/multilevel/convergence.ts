// How the corrections shrink as the grid is refined, and so what the finest grid still lacks.
import { log, pow } from '@tailrun/kernels';
import { seesAllDates } from './ladder';
import { sumOver, type Level } from './level';

export interface Bias {
  /** The finest grid's expectation less the true price. */
  value: number;
  stdError: number;
  /** For deciding: at least |value|, and more if the last correction looks small only by accident. */
  size: number;
  /** Whether the grids are fine enough for the corrections to foretell those to come. */
  settled: boolean;
}

export const NO_BIAS: Bias = { value: 0, stdError: 0, size: 0, settled: true };

/** Coarser corrections than these say little about the limit. */
const CORRECTIONS_USED = 3;
/** The share by which a correction is expected to stray from a pure power law, for each level that it is carried. */
const MISFIT_PER_LEVEL = 0.25;
/** The weak orders that the schemes can have. A faster decay on coarse grids would not last. */
const ORDER = { least: 0.5, most: 1 };

/** The last correction's variance must be at most this share of the largest before it. */
const SETTLED_VARIANCE = 0.6;
/** From so many steps, a correction is trusted with none before it to compare. */
const FINE_GRID = 128;

/** The levels that correct the time step alone, and not a likeness of the contract. */
export function refinements(levels: readonly Level[]): Level[] {
  return levels.filter(({ grids: { coarse } }) => coarse && seesAllDates(coarse));
}

/** The power of the steps with which a quantity grows, by least squares. Null without two positive values. */
export function growthRate(levels: readonly Level[], quantity: (level: Level) => number): number | null {
  const fitted = levels.filter((level) => quantity(level) > 0);
  if (fitted.length < 2) return null;
  const logSteps = (level: Level): number => log(level.grids.fine.steps);
  const centre = sumOver(fitted, logSteps) / fitted.length;
  const offset = (level: Level): number => logSteps(level) - centre;
  return (
    sumOver(fitted, (level) => offset(level) * log(quantity(level))) /
    sumOver(fitted, (level) => offset(level) * offset(level))
  );
}

/** Fitted only to corrections that stand well clear of their noise, and only if three do. */
function weakOrder(corrections: readonly Level[]): number {
  const clear = corrections
    .filter(({ values }) => Math.abs(values.mean) > 5 * values.stdError)
    .slice(-CORRECTIONS_USED);
  const rate = clear.length < CORRECTIONS_USED ? null : growthRate(clear, ({ values }) => Math.abs(values.mean));
  return rate === null ? ORDER.most : Math.min(Math.max(-rate, ORDER.least), ORDER.most);
}

/**
 * While a step is long beside a corridor, bridges smooth everything, and the corrections are small but not shrinking.
 * Their variances show that long before their noisy means do: they rise at first, and fall in the end.
 */
function haveSettled(corrections: readonly Level[]): boolean {
  const { grids, values } = corrections[corrections.length - 1];
  const { steps, market, discretisation } = grids.fine;
  const earlier = corrections.slice(0, -1).map((level) => level.values.variance);
  if (earlier.length === 0) return steps >= FINE_GRID;
  const accurate = steps >= Math.max(market.accurateSteps(discretisation.scheme), FINE_GRID);
  return accurate || values.variance <= SETTLED_VARIANCE * Math.max(...earlier);
}

/**
 * With a bias of c·hᵅ, each correction gives its own estimate of what is left on the finest grid. They are averaged by
 * precision. Null if there is no correction to judge by.
 */
export function remainingBias(levels: readonly Level[]): Bias | null {
  const finest = levels[levels.length - 1].grids.fine;
  if (finest.exact) return NO_BIAS;
  const corrections = refinements(levels);
  if (corrections.length === 0) return null;

  const order = weakOrder(corrections);
  const estimates = corrections
    .toReversed()
    .slice(0, CORRECTIONS_USED)
    .map(({ grids: { fine, coarse = fine }, values }, carried) => {
      const factor = 1 / (pow(finest.steps / fine.steps, order) - pow(finest.steps / coarse.steps, order));
      const [value, stdError] = [factor * values.mean, Math.abs(factor) * values.stdError];
      const misfit = MISFIT_PER_LEVEL * carried * value;
      return { value, stdError, variance: stdError * stdError + misfit * misfit };
    });

  const { value, variance } = estimates.reduce(pooled, { value: 0, variance: Infinity });
  const floors = estimates.slice(0, 2).map((estimate) => Math.abs(estimate.value) - 2 * estimate.stdError);
  return {
    value,
    stdError: Math.sqrt(variance),
    size: Math.max(Math.abs(value), ...floors),
    settled: haveSettled(corrections),
  };
}

interface Uncertain {
  value: number;
  variance: number;
}

function pooled(first: Uncertain, second: Uncertain): Uncertain {
  if (first.variance === 0) return first;
  const weight = 1 / (1 + second.variance / first.variance);
  return { value: first.value + weight * (second.value - first.value), variance: weight * second.variance };
}
