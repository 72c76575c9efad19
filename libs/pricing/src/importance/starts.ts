// The search for schedules under which paths pay at all.
import { countDates } from '../problem/grid';
import { plus, scaled, zeros, type Vector } from '../vectors';
import type { Fit } from './fit';
import type { Schedule } from './measures/piecewise-tilt';
import type { Pilot } from './pilot';

const ELITE_SHARE = 0.1;
const MAX_LEVELS = 40;
/** The search ends after this many levels that are no closer than the best. */
const MAX_STALLS = 3;

const RAY_PATHS = 64;
const RAY_DEVIATIONS = [2, 3, 4, 5, 6, 7, 8, 9.5];
const RAY_PAYING_SHARE = 0.3;

/** With more dates than this, the routes that touch on neighbouring ones merge, and one schedule covers them. */
const FEW_DATES = 12;
const ROUTE_PATHS = 256;

/** A schedule under which some paths pay, and a rough price of those that it reaches. */
export interface Start {
  schedule: Schedule;
  roughPrice: number;
}

/**
 * Rubinstein's multilevel search: aims at the tenth of the paths closest to paying, until a tenth of them pay.
 * Returns the schedule under which most paid, if any did.
 */
export function raiseLevels(pilot: Pilot, schedule: Schedule): Start[] {
  let best: Start[] = [];
  let [closest, mostPaying] = [Infinity, 0];
  for (let levels = 0, stalls = 0; levels < MAX_LEVELS && stalls < MAX_STALLS; levels++) {
    const paying = pilot.draw(schedule);
    if (paying > mostPaying) [best, mostPaying] = [[{ schedule, roughPrice: pilot.typicalTerm(schedule) }], paying];
    if (paying >= ELITE_SHARE) break;
    const { fit, level } = pilot.fitClosest(schedule, ELITE_SHARE);
    if (level > 0.99 * closest) stalls++;
    closest = Math.min(closest, level);
    schedule = fit.schedule;
  }
  return best;
}

/**
 * Raising levels from no tilt finds only the paying region that looks closest. This looks for the others, by sending
 * each asset up and down, and then all of them together.
 */
export function startsAlongRays(pilot: Pilot): Start[] {
  const assets = pilot.paths.problem.model.assets.map((_, i) => i);
  const ups = assets.map((asset) => assets.map((other) => Number(other === asset)));
  if (assets.length > 1) ups.push(assets.map(() => 1));
  const rays = ups.flatMap((signs) => [signs, signs.map((sign) => -sign)]);
  return rays.flatMap((signs) => startsAlong(pilot, signs));
}

/** Each place along the ray at which the rough price peaks. */
function startsAlong(pilot: Pilot, signs: number[]): Start[] {
  const { paths } = pilot;
  const profile: Start[] = [];
  for (const deviations of RAY_DEVIATIONS) {
    const schedule = paths.constantSchedule(paths.tilting.towards(signs, deviations));
    if (pilot.draw(schedule, RAY_PATHS) >= RAY_PAYING_SHARE) {
      profile.push({ schedule, roughPrice: pilot.typicalTerm(schedule) });
    } else if (profile.length === 0 && paths.reachedShare() >= RAY_PAYING_SHARE) {
      // Past the first passage the way leads elsewhere, which only raising levels can find.
      return raiseLevels(pilot, schedule);
    }
  }
  const priceAt = (i: number): number => profile[i]?.roughPrice ?? 0;
  return profile.filter((_, i) => priceAt(i) > priceAt(i - 1) && priceAt(i) >= priceAt(i + 1));
}

/** Whether paths that pass the first passage on different dates may lie too far apart for one schedule. */
export function hasSeparateRoutes({ paths: { layout, problem } }: Pilot): boolean {
  const dates = countDates(problem.contract.monitoring);
  return layout.phases > 1 && dates > 1 && dates <= FEW_DATES;
}

/** A route that is known to pay, and the same way out and back with its turn on each of the contract's dates. */
export function startsByDate(pilot: Pilot, route: Fit): Start[] {
  const { cells, problem } = pilot.paths;
  const { dates, maturity } = problem.grid;
  const [out, back] = [0, 1].map((phase) => travelOf(pilot, route, phase));
  const turned = Array.from({ length: dates }, (_, date): Schedule => {
    const turn = (maturity * (date + 1)) / dates;
    const tilts = [scaled(out, 1 / turn), scaled(back, date + 1 < dates ? 1 / (maturity - turn) : 0)];
    return cells.map(({ phase }) => [...tilts[phase]]);
  });
  return [route.schedule, ...turned].flatMap((schedule) =>
    pilot.draw(schedule, ROUTE_PATHS) > 0 ? { schedule, roughPrice: pilot.typicalTerm(schedule) } : [],
  );
}

/** The tilt of one phase, summed over the time that paths spend in it. */
function travelOf({ paths: { cells, tilting } }: Pilot, { schedule, variations }: Fit, phase: number): Vector {
  return cells.reduce(
    (sum, cell, index) => (cell.phase === phase ? plus(sum, schedule[index], variations[index]) : sum),
    zeros(tilting.dimensions),
  );
}
