// How the corrections shrink as the grid is refined, and so what the finest grid still lacks.
import { log, pow } from '@tailrun/kernels';
import { lengthOf, sumOver } from '../vectors';
import type { Level } from './level';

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
/** The weak orders that the schemes can have, the likeliest first. A faster decay on coarse grids would not last. */
const ORDERS = [1, 0.9, 0.8, 0.7, 0.6, 0.5];
/** An order this far below 1 must explain the corrections better by one standard error. */
const ORDER_SPREAD = 0.35;
/** A fall to this share of the largest variance shows within one level that the corrections are shrinking. */
const CLEAR_FALL = 0.3;
/** From so many steps, a correction is trusted with none before it to compare. */
const FINE_GRID = 128;

/** The levels that correct the time step alone, and not an approximation of the contract. */
export function refinements(levels: readonly Level[]): Level[] {
  return levels.filter(({ grids: { coarse } }) => coarse?.grid.seesAllDates);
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

/**
 * While a step is long beside a corridor, bridges smooth everything, and the corrections are small but not shrinking.
 * Their variances show that long before their noisy means do: they rise at first, and fall in the end.
 */
function haveSettled(corrections: readonly Level[]): boolean {
  const { steps, model, discretisation } = corrections[corrections.length - 1].grids.fine;
  if (corrections.length === 1) return steps >= FINE_GRID;
  if (steps >= Math.max(model.accurateSteps(discretisation.scheme), FINE_GRID)) return true;
  const variances = corrections.map(({ values }) => values.variance).toReversed();
  const peak = Math.max(...variances);
  return variances.indexOf(peak) >= 2 || variances[0] <= CLEAR_FALL * peak;
}

/** Null if there is no correction to judge by. */
export function remainingBias(levels: readonly Level[]): Bias | null {
  if (levels[levels.length - 1].grids.fine.exact) return NO_BIAS;
  const corrections = refinements(levels);
  if (corrections.length === 0) return null;

  const latest = corrections.toReversed().slice(0, CORRECTIONS_USED);
  const forecasts = forecastsOf(latest, weakOrder(latest));
  const scale = Math.max(...forecasts.map(({ value }) => Math.abs(value)));
  const average = forecasts
    .map((forecast, carried) => ({
      ...forecast,
      stdError: lengthOf([forecast.stdError, MISFIT_PER_LEVEL * carried * scale]),
    }))
    .reduce(pooled);
  // Coarser corrections that contradict the last one were not yet following the power law.
  const [last] = forecasts;
  const { value, stdError } = Math.abs(last.value - average.value) > 2 * last.stdError ? last : average;
  const floors = forecasts.slice(0, 2).map((forecast) => Math.abs(forecast.value) - 2 * forecast.stdError);
  return { value, stdError, size: Math.max(Math.abs(value), ...floors), settled: haveSettled(corrections) };
}

interface Forecast {
  value: number;
  stdError: number;
}

/** With a bias of c·hᵅ, each correction tells what is left on the finest grid, which is the first one's. */
function forecastsOf(latest: Level[], order: number): Forecast[] {
  const { steps } = latest[0].grids.fine;
  return latest.map(({ grids: { fine, coarse = fine }, values }) => {
    const factor = 1 / (pow(steps / fine.steps, order) - pow(steps / coarse.steps, order));
    return { value: factor * values.mean, stdError: Math.abs(factor) * values.stdError };
  });
}

/** The order under which the forecasts agree best. Noisy ones leave it at 1. */
function weakOrder(latest: Level[]): number {
  const misfits = ORDERS.map((order) => {
    const forecasts = forecastsOf(latest, order);
    const centre = forecasts.reduce(pooled).value;
    const residuals = forecasts.map(({ value, stdError }) => (stdError > 0 ? (value - centre) / stdError : 0));
    return lengthOf([...residuals, (1 - order) / ORDER_SPREAD]);
  });
  return ORDERS[misfits.indexOf(Math.min(...misfits))];
}

/** Their average, by precision. */
function pooled(first: Forecast, second: Forecast): Forecast {
  if (first.stdError === 0) return first;
  const ratio = second.stdError / first.stdError;
  const weight = 1 / (1 + ratio * ratio);
  return { value: first.value + weight * (second.value - first.value), stdError: Math.sqrt(weight) * second.stdError };
}
