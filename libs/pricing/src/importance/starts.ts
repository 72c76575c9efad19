// Tilts from which to fit further components of a mixture. Each start's share is the rough price that it reaches.
import { simd } from '@tailrun/kernels';
import { countDates } from '../problem/grid';
import type { Component } from '../sampling/measure';
import { chunks, plus, scaled, zeros, type Vector } from '../vectors';
import { raiseLevels } from './level-search';
import type { PiecewiseTilt } from './measures/piecewise-tilt';
import { only, type Means, type Pilot } from './pilot';

const RAY_PATHS = 64;
const RAY_DEVIATIONS = [2, 3, 4, 5, 6, 7, 8, 9.5];
const RAY_PAYING_SHARE = 0.3;

/** With more dates than this, the routes that touch on neighbouring ones merge, and one tilt covers them. */
const FEW_DATES = 12;
const ROUTE_PATHS = 256;

/**
 * Raising levels from no tilt finds only the paying region that looks closest. This looks for the others, by sending
 * each asset up and down, and then all of them together.
 */
export function startsAlongRays(pilot: Pilot<PiecewiseTilt>): Component[] {
  const assets = pilot.problem.model.assets.map((_, i) => i);
  const ups = assets.map((asset) => assets.map((other) => Number(other === asset)));
  if (assets.length > 1) ups.push(assets.map(() => 1));
  const rays = ups.flatMap((signs) => [signs, signs.map((sign) => -sign)]);
  return rays.flatMap((signs) => startsAlong(pilot, signs) ?? []);
}

/** Each place along the ray at which the rough price peaks. */
function startsAlong(pilot: Pilot<PiecewiseTilt>, signs: number[]): Component[] | Component | undefined {
  const { measure } = pilot;
  const profile: Component[] = [];
  for (const deviations of RAY_DEVIATIONS) {
    const parameters = measure.constant(measure.exponential.towards(signs, deviations));
    if (pilot.draw(only(parameters), { count: RAY_PATHS }) >= RAY_PAYING_SHARE) {
      profile.push({ parameters, share: pilot.typicalTerm() });
    } else if (profile.length === 0 && passedShare(pilot) >= RAY_PAYING_SHARE) {
      // After the first passage the way leads elsewhere, which only raising levels can find.
      return raiseLevels(pilot, parameters);
    }
  }
  const priceAt = (i: number): number => profile[i]?.share ?? 0;
  return profile.filter((_, i) => priceAt(i) > priceAt(i - 1) && priceAt(i) >= priceAt(i + 1));
}

/** The share of the paths that spent time in the last cell, which comes after the first passage. */
function passedShare({ measure, statistics, count }: Pilot<PiecewiseTilt>): number {
  const variation = statistics[statistics.length - 1 - measure.exponential.dimensions];
  return measure.layout.phases > 1 ? simd.countNonZero(count, variation) / count : 0;
}

/** Whether paths whose first passage falls on different dates may lie too far apart for one tilt. */
export function hasSeparateRoutes({ measure, problem }: Pilot<PiecewiseTilt>): boolean {
  const dates = countDates(problem.contract.monitoring);
  return measure.layout.phases > 1 && dates > 1 && dates <= FEW_DATES;
}

/** A route that is known to pay, and the same way out and back with its turn on each of the contract's dates. */
export function startsByDate(pilot: Pilot<PiecewiseTilt>, route: Vector, means: Means): Component[] {
  const { measure, problem } = pilot;
  const { dimensions } = measure.exponential;
  const variations = chunks(means.statistics, 1 + dimensions).map(([variation]) => variation);
  // Σ tilt × variation over a phase's cells.
  const [out, back] = [0, 1].map((phase) =>
    chunks(route, dimensions).reduce(
      (sum, tilt, c) => (c % 2 === phase ? plus(sum, tilt, variations[c]) : sum),
      zeros(dimensions),
    ),
  );
  const turned = problem.grid.steps
    .filter(({ endsOnDate }) => endsOnDate)
    .map(({ end, timeLeft }) => measure.constant(scaled(out, 1 / end), scaled(back, timeLeft > 0 ? 1 / timeLeft : 0)));
  return [route, ...turned].flatMap((parameters) =>
    pilot.draw(only(parameters), { count: ROUTE_PATHS }) > 0 ? { parameters, share: pilot.typicalTerm() } : [],
  );
}
