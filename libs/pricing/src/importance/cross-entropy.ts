// Chooses a measure by the cross-entropy method: the mixture of piecewise tilts under which the paying paths, each
// weighted by its part in the price, are most likely.
import type { Random } from '@tailrun/kernels';
import type { Problem } from '../problem/problem';
import { normalised, type Component, type Proposal } from '../sampling/measure';
import type { Moments } from '../sampling/moments';
import { dot, plus, scaled, type Vector } from '../vectors';
import { raiseLevels } from './level-search';
import { describePiecewise, piecewiseFamily } from './measures/piecewise-tilt';
import { Pilot, only, type Means } from './pilot';
import { hasSeparateRoutes, startsAlongRays, startsByDate } from './starts';

const PILOT_PATHS = { perParameter: 100, least: 800, most: 4000 };
const MAX_ROUNDS = 10;
/** Components closer than this, in squared standard deviations, cover each other. */
const SAME_PLACE = 1;
/** A part of the paying region with less of the price than this is far below any error bar. */
const NEGLIGIBLE_SHARE = 1e-8;
/** A tilt must leave less than this share of the variance, since tilted paths cost more. */
const WORTHWHILE_VARIANCE = 0.7;

export interface Tuning {
  /** Undefined if no tilt helps, or none was found under which paths pay. */
  proposal?: Proposal;
  /** The pilot's effective paths as a share of its paths: the inverse of one path's relative second moment. */
  efficiency: number;
  /** The fewest steps of a grid that can carry the proposal. */
  fewestSteps: number;
  diagnostics: { drifts: object[]; componentShares: number[] };
}

/** Its share is that of the price. */
interface Fitted extends Component {
  means: Means;
  /** Whether the fit moved by no more than its own noise. */
  settled: boolean;
  efficiency: number;
}

/** Finds where the paying paths lie, and fits a component of the mixture to each such place. */
export function tuneCrossEntropy(problem: Problem, random: Random): Tuning {
  const family = piecewiseFamily(problem);
  const { perParameter, least, most } = PILOT_PATHS;
  const size = Math.min(Math.max(perParameter * family.parameters, least), most);
  const pilot = new Pilot({ fine: problem }, family, size, random);
  const nearest = raiseLevels(pilot, pilot.measure.untilted) ?? [];

  let mixture = fitMixture(pilot, [nearest, problem.contract.severalRegions ? startsAlongRays(pilot) : []].flat());
  if (hasSeparateRoutes(pilot)) {
    const routes = mixture.flatMap(({ parameters, means }) => startsByDate(pilot, parameters, means));
    if (routes.length > 0) mixture = fitMixture(pilot, routes);
  }

  const efficiency = mixture.reduce((sum, component) => sum + component.share * component.efficiency, 0);
  if (mixture.length === 1 && isNeedless(pilot, mixture[0])) mixture = [];
  const drifts = mixture.length > 0 ? describePiecewise(family, mixture[0].parameters, problem.grid.maturity) : [];
  return {
    proposal: mixture.length > 0 ? { family, mixture: allocated(mixture) } : undefined,
    efficiency,
    fewestSteps: family.stretches,
    diagnostics: { drifts, componentShares: mixture.map(({ share }) => share) },
  };
}

/** Small components draw more than their share of the price, since that share is itself uncertain. */
function allocated(mixture: readonly Component[]): Component[] {
  return normalised(mixture.map(({ parameters, share }) => ({ parameters, share: share + Math.sqrt(share) / 4 })));
}

function fitMixture(pilot: Pilot, starts: Component[]): Fitted[] {
  let mixture = significant(starts);
  let fitted: Fitted[] = [];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    mixture = fitted = merged(pilot, refit(pilot, mixture));
    if (fitted.every(({ settled }) => settled)) break;
  }
  return fitted;
}

/** One round of expectation–maximisation. Weighing by the whole mixture leaves each component its own territory. */
function refit(pilot: Pilot, mixture: Component[]): Fitted[] {
  const fitted = mixture.flatMap((component) => {
    if (pilot.draw(only(component.parameters)) === 0) return [];
    pilot.reweigh(mixture);
    const [terms, means] = [pilot.terms(), pilot.means()];
    const fit = { parameters: pilot.measure.fit(means, false), means };
    const settled = !means.tempered && separation(pilot, fit, component.parameters) < noiseOfFit(fit);
    return [{ ...fit, share: component.share * terms.mean, settled, efficiency: efficiencyOf(terms) }];
  });
  return significant(fitted);
}

/** The effective paths as a share of all, less the few that always seem to carry the mean even if the true ones were missed. */
export function efficiencyOf(terms: Moments): number {
  return Math.max(terms.effectiveCount - 3, 0) / terms.count;
}

type Fit = Pick<Fitted, 'parameters' | 'means'>;

/** ‖a − b‖² in standard deviations: 4·(2L(midpoint) − L(a) − L(b)), where L is the mean log density of a's paths. */
function separation({ measure }: Pilot, { parameters, means }: Fit, other: Vector): number {
  const [a, b, midpoint] = [parameters, other, scaled(plus(parameters, other), 0.5)].map((at) => {
    const { constant, slopes } = measure.logDensity(at);
    return constant + dot(slopes, means.statistics);
  });
  return 4 * (2 * midpoint - a - b);
}

/** The separation that sampling error explains: χ² four deviations above its mean, over the paths, and some slack. */
function noiseOfFit({ parameters: { length }, means }: Fit): number {
  return SAME_PLACE / 2 + (length + 4 * Math.sqrt(2 * length) + 4) / means.effectivePaths;
}

/**
 * A slight tilt may not pay for its cost, and where nearly every path pays the same it is the only source of variance.
 * It stays wherever the payoff's tail may be too heavy for a pilot to see.
 */
function isNeedless(pilot: Pilot, fit: Fit): boolean {
  const { problem, measure } = pilot;
  if (separation(pilot, fit, measure.untilted) > SAME_PLACE) return false;
  if (problem.contract.unbounded && problem.model.heavyTail) return false;
  const [tilted, plain] = [fit.parameters, measure.untilted].map((parameters) => {
    pilot.draw(only(parameters));
    return pilot.terms().variance;
  });
  return tilted >= WORTHWHILE_VARIANCE * plain;
}

function significant<Part extends Component>(parts: Part[]): Part[] {
  return normalised(parts).filter(({ share }) => share > NEGLIGIBLE_SHARE);
}

/** Gives the share of each component to a larger one in the same place, if there is one. */
function merged(pilot: Pilot, components: Fitted[]): Fitted[] {
  const kept: Fitted[] = [];
  for (const component of components.toSorted((a, b) => b.share - a.share)) {
    const twin = kept.find((fit) => separation(pilot, fit, component.parameters) < SAME_PLACE);
    if (twin) twin.share += component.share;
    else kept.push(component);
  }
  return kept;
}
