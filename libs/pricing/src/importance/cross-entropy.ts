import type { Random } from '@tailrun/kernels';
import type { Problem } from '../problem/problem';
import type { Moments } from '../sampling/moments';
import { parameterCount, separation, type Fit } from './fit';
import type { Component, Layout, Schedule } from './measures/piecewise-tilt';
import { Pilot } from './pilot';
import { hasSeparateRoutes, raiseLevels, startsAlongRays, startsByDate, type Start } from './starts';

const MAX_ROUNDS = 10;
/** Components closer than this, in squared standard deviations, cover each other. */
const SAME_PLACE = 1;
/** A part of the paying region with less of the price than this is far below any error bar. */
const NEGLIGIBLE_SHARE = 1e-8;
/** A tilt must leave less than this share of the variance, since tilted paths cost more. */
const WORTHWHILE_VARIANCE = 0.7;

/** A tuned change of measure. */
export interface Proposal {
  layout: Layout;
  /** The shares are those of the price. Empty if no tilt helps, or none was found under which paths pay. */
  mixture: Component[];
  /** The pilot's effective paths as a share of its paths: the inverse of one path's relative second moment. */
  efficiency: number;
}

interface Refitted extends Component {
  fit: Fit;
  /** Whether the fit moved by no more than its own noise. */
  settled: boolean;
  efficiency: number;
}

/** Finds where the paying paths lie, and fits a component of the mixture to each such place. */
export function tuneProposal(problem: Problem, random: Random): Proposal {
  const pilot = new Pilot(problem, random);
  const { layout } = pilot.paths;
  const starts = [
    ...raiseLevels(pilot, pilot.paths.constantSchedule()),
    ...(problem.contract.severalRegions ? startsAlongRays(pilot) : []),
  ];

  let mixture = fitMixture(pilot, starts);
  if (hasSeparateRoutes(pilot)) {
    const routes = mixture.flatMap(({ fit }) => startsByDate(pilot, fit));
    if (routes.length > 0) mixture = fitMixture(pilot, routes);
  }

  const efficiency = mixture.reduce((sum, component) => sum + component.share * component.efficiency, 0);
  const needless = mixture.length === 1 && isNeedless(pilot, mixture[0].fit);
  return { layout, mixture: needless ? [] : mixture, efficiency };
}

function fitMixture(pilot: Pilot, starts: Start[]): Refitted[] {
  let mixture: Component[] = normalised(starts.map(({ schedule, roughPrice }) => ({ schedule, share: roughPrice })));
  let refitted: Refitted[] = [];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    mixture = refitted = merged(pilot, refit(pilot, mixture));
    if (refitted.every(({ settled }) => settled)) break;
  }
  return refitted;
}

/** One round of expectation–maximisation. Weighing by the whole mixture leaves each component its own territory. */
function refit(pilot: Pilot, mixture: Component[]): Refitted[] {
  const refitted = mixture.flatMap(({ schedule, share }) => {
    if (pilot.draw(schedule) === 0) return [];
    const { fit, terms } = pilot.fitPaying(mixture);
    const settled = !fit.tempered && hardlyMoved(pilot, fit, schedule);
    return [{ schedule: fit.schedule, share: share * terms.mean, fit, settled, efficiency: efficiencyOf(terms) }];
  });
  return normalised(refitted);
}

/** The effective paths as a share of all, less the few that always seem to carry the mean even if the true ones were missed. */
export function efficiencyOf(terms: Moments): number {
  return Math.max(terms.effectiveCount - 3, 0) / terms.count;
}

/** Whether a fit lies no further from a schedule than its sampling error and some slack explain. */
function hardlyMoved(pilot: Pilot, fit: Fit, schedule: Schedule): boolean {
  const parameters = parameterCount(pilot.paths);
  const chiSquaredBound = parameters + 4 * Math.sqrt(2 * parameters) + 4;
  return separation(pilot.paths, fit, schedule) < SAME_PLACE / 2 + chiSquaredBound / fit.effectivePaths;
}

/**
 * A slight tilt may not pay for its cost, and where nearly every path pays the same it is the only source of variance.
 * It stays wherever the payoff's tail may be too heavy for a pilot to see.
 */
function isNeedless(pilot: Pilot, fit: Fit): boolean {
  const { model, contract } = pilot.paths.problem;
  const untilted = pilot.paths.constantSchedule();
  if (separation(pilot.paths, fit, untilted) > SAME_PLACE || (contract.unbounded && model.heavyTail)) return false;
  return pilot.termVariance(fit.schedule) >= WORTHWHILE_VARIANCE * pilot.termVariance(untilted);
}

function normalised<Part extends Component>(parts: Part[]): Part[] {
  const total = parts.reduce((sum, { share }) => sum + share, 0);
  return parts.map((part) => ({ ...part, share: part.share / total })).filter(({ share }) => share > NEGLIGIBLE_SHARE);
}

/** Gives the share of each component to a larger one in the same place, if there is one. */
function merged(pilot: Pilot, components: Refitted[]): Refitted[] {
  const kept: Refitted[] = [];
  for (const component of components.toSorted((a, b) => b.share - a.share)) {
    const twin = kept.find(({ fit }) => separation(pilot.paths, fit, component.schedule) < SAME_PLACE);
    if (twin) twin.share += component.share;
    else kept.push(component);
  }
  return kept;
}
