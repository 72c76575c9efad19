// Routes to a payoff that lie too far apart for one tilt, and that a level search does not lead to.
import { exp } from '@tailrun/kernels';
import { countDates } from '../problem/grid';
import { sumOver, zeros, type Vector } from '../vectors';
import type { PiecewiseTilt } from './measures/piecewise-tilt';
import { allocated, type Part } from './mixture';
import { only, type Pilot } from './pilot';

/** With more dates than this, the routes that touch on neighbouring ones merge. */
const FEW_DATES = 12;
const ROUTE_PATHS = 256;
/** In a mixture of more parts than this, only the routes next to the largest are tried. */
const MOST_PARTS = 8;
/** A path is poorly covered if its term is this many times the price. */
const HEAVY_TERM = 100;
/** A route is taken up if its poorly covered paths hold this share of the price. */
const TELLING_SHARE = 1e-4;

type TiltPilot = Pilot<PiecewiseTilt>;

/** Parts for the routes, next to the given ones, that hold a share of the price which those cover poorly. */
export function missedRoutes(pilot: TiltPilot, parts: readonly Part[], routesOf: RoutesOf): Part[] {
  const found: Part[] = [];
  for (const parent of parentsAmong(parts, pilot.measure.untilted)) {
    for (const parameters of routesOf(pilot.measure, parent)) {
      const known = [...parts, ...found];
      const share = poorlyCovered(pilot, parameters, known);
      if (share > TELLING_SHARE * sumOver(known, (part) => part.share)) found.push({ parameters, share });
    }
  }
  return found;
}

function parentsAmong(parts: readonly Part[], untilted: Vector): readonly Part[] {
  if (parts.length === 0) return [{ parameters: untilted, share: 0 }];
  return parts.length > MOST_PARTS ? parts.toSorted((a, b) => b.share - a.share).slice(0, 1) : parts;
}

/** The part of the price that lies on a route, on paths that the known parts would seldom draw. */
function poorlyCovered(pilot: TiltPilot, route: Vector, known: readonly Part[]): number {
  pilot.draw(only(route), { count: ROUTE_PATHS });
  if (known.length === 0) return pilot.terms().mean;
  const logWeights = pilot.logWeights.slice(0, ROUTE_PATHS);
  pilot.reweigh(allocated(known));
  const heavy = HEAVY_TERM * sumOver(known, ({ share }) => share);
  let sum = 0;
  for (let i = 0; i < ROUTE_PATHS; i++)
    if (pilot.sizes[i] * exp(pilot.logWeights[i]) > heavy) sum += pilot.sizes[i] * exp(logWeights[i]);
  return sum / ROUTE_PATHS;
}

export type RoutesOf = (measure: PiecewiseTilt, parent: Part) => Vector[];

/** One large jump at any time may take the place of the parent's drift, in either phase or in both. */
export function routesByJump(measure: PiecewiseTilt, { parameters }: Part): Vector[] {
  const { drift, jumps, layout, problem } = measure;
  const replacements = jumps.flatMap((kind) =>
    kind.oneLargeJump(problem.grid.maturity / layout.phases).map((tilt) => {
      const ofJumps = jumps.flatMap((other) => (other === kind ? tilt : zeros(other.parameters)));
      return [...zeros(drift.parameters), ...ofJumps];
    }),
  );
  let routes = [parameters];
  for (let phase = 0; phase < layout.phases; phase++) {
    routes = routes.flatMap((route) => [
      route,
      ...replacements.map((replacement) => measure.mapCells(route, (tilt, at) => (at === phase ? replacement : tilt))),
    ]);
  }
  return routes.slice(1);
}

/** With few dates: the parent's way out and back, with its turn on each of them. */
export function routesByDate(measure: PiecewiseTilt, { parameters, means }: Part): Vector[] {
  const { tilt, layout, problem } = measure;
  const dates = countDates(problem.contract.monitoring);
  if (!means || layout.phases === 1 || dates === 1 || dates > FEW_DATES) return [];
  const totals = measure.totalsByPhase(means.statistics);
  const turningAt = (years: Vector): Vector =>
    measure.mapCells(parameters, (_, phase) => {
      const [variation] = totals[phase];
      return tilt.hastened(
        tilt.fit(totals[phase], means.effectivePaths),
        years[phase] > 0 ? variation / years[phase] : 0,
      );
    });
  return problem.grid.steps
    .filter(({ endsOnDate }) => endsOnDate)
    .map(({ end, timeLeft }) => turningAt([end, timeLeft]));
}
