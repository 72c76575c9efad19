// With few dates, the paths whose first passage falls on different ones lie too far apart for one tilt.
import { countDates } from '../problem/grid';
import { chunks, plus, scaled, zeros } from '../vectors';
import type { PiecewiseTilt } from './measures/piecewise-tilt';
import type { Part } from './mixture';
import { only, type Pilot } from './pilot';

/** With more dates than this, the routes that touch on neighbouring ones merge. */
const FEW_DATES = 12;
const ROUTE_PATHS = 256;

export function hasSeparateRoutes({ measure, problem }: Pilot<PiecewiseTilt>): boolean {
  const dates = countDates(problem.contract.monitoring);
  return measure.layout.phases > 1 && dates > 1 && dates <= FEW_DATES;
}

/** A route that is known to pay, and the same way out and back with its turn on each of the contract's dates. */
export function startsByDate(pilot: Pilot<PiecewiseTilt>, route: Part): Part[] {
  if (!route.means) return [route];
  const { measure, problem } = pilot;
  const { dimensions } = measure.exponential;
  const variations = chunks(route.means.statistics, 1 + dimensions).map(([variation]) => variation);
  // Σ tilt × variation over a phase's cells.
  const [out, back] = [0, 1].map((phase) =>
    chunks(route.parameters, dimensions).reduce(
      (sum, tilt, c) => (c % 2 === phase ? plus(sum, tilt, variations[c]) : sum),
      zeros(dimensions),
    ),
  );
  const turned = problem.grid.steps
    .filter(({ endsOnDate }) => endsOnDate)
    .map(({ end, timeLeft }) => measure.constant(scaled(out, 1 / end), scaled(back, timeLeft > 0 ? 1 / timeLeft : 0)));
  return [route.parameters, ...turned].flatMap((parameters) =>
    pilot.draw(only(parameters), { count: ROUTE_PATHS }) > 0 ? { parameters, share: pilot.typicalTerm() } : [],
  );
}
