// Routes to a payoff that lie too far apart for one tilt, and that a level search does not lead to.
import { exp } from '@tailrun/kernels';
import { countDates } from '../problem/grid';
import { dot, sumOver, zeros, type Vector } from '../vectors';
import { raiseLevels } from './level-search';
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
/** The search for a route ends where it is e to this power less likely than its parent, and so far below that share. */
const LOG_REMOTENESS = 12;

type TiltPilot = Pilot<PiecewiseTilt>;

/** Parts for the routes, next to the given ones, that hold a share of the price which those cover poorly. */
export function missedRoutes(pilot: TiltPilot, parts: readonly Part[], routesOf: RoutesOf): Part[] {
  const found: Part[] = [];
  for (const parent of parentsAmong(parts, pilot.measure.untilted)) {
    for (const route of routesOf(pilot.measure, parent)) {
      const known = [...parts, ...found];
      const share = poorlyCovered(pilot, route.parameters, known);
      if (share > TELLING_SHARE * sumOver(known, (part) => part.share)) found.push({ ...route, share });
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

type Route = Omit<Part, 'share'>;

export type RoutesOf = (measure: PiecewiseTilt, parent: Part) => Route[];

/**
 * Where jumps are rare, as they are days before maturity, the paths that pay with no jump lie far from those that pay
 * with one, and a level search leads to only one kind. So each kind gets a search that is kept to it.
 */
export function routesByJumpCount(scout: TiltPilot): RoutesOf {
  return (measure, { parameters, means }) => {
    const { jumps, untilted, problem } = measure;
    if (jumps.length === 0 || !means) return [];
    const farthest = 2 * (dot(measure.logDensity(parameters).slopes, means.statistics) + LOG_REMOTENESS);
    const search = (start: Vector, rivalsOf: (own: Vector) => Vector[]): Route[] => {
      const found = raiseLevels(scout, start, { rivalsOf, farthest, count: ROUTE_PATHS });
      return found ? [{ parameters: measure.mapCells(found.parameters), staysApart: true }] : [];
    };
    // A rival with twice the rate is likelier to draw the paths that jump, and one with half of it those that do not.
    const withNone = search(untilted, (own) => jumps.map((kind) => measure.withJumpRate(own, kind, 2)));
    const withOne = jumps.flatMap((kind) => {
      const start = measure.withJumpRate(untilted, kind, 1 + 1 / (kind.perYear * problem.grid.maturity));
      return search(start, (own) => [measure.withJumpRate(own, kind, 1 / 2)]);
    });
    return [...withNone, ...withOne];
  };
}

/** One large jump at any time may take the place of the parent's drift, in either phase or in both. */
export function routesByJump(measure: PiecewiseTilt, { parameters }: Part): Route[] {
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
  return routes.slice(1).map((route) => ({ parameters: route }));
}

/** With few dates: the parent's way out and back, with its turn on each of them. */
export function routesByDate(measure: PiecewiseTilt, { parameters, means }: Part): Route[] {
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
    .map(({ end, timeLeft }) => ({ parameters: turningAt([end, timeLeft]) }));
}
