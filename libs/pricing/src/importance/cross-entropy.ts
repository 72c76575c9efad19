// Chooses a measure by the cross-entropy method: the mixture of piecewise tilts under which the paying paths, each
// weighted by its part in the price, are most likely. It then checks the mixture, and adds what that shows to be missing.
import { exp, type Random } from '@tailrun/kernels';
import type { Problem } from '../problem/problem';
import { conditioned } from '../sampling/conditioning';
import { normalised, type Component, type Proposal } from '../sampling/measure';
import { chunks, sumOfSquares, sumOver, total, type Vector } from '../vectors';
import { audit, independentPayingPaths, type Audit } from './audit';
import { raiseLevels } from './level-search';
import { stretchOf } from './measures/piecewise-layout';
import {
  describePiecewise,
  piecewiseFamily,
  type PiecewiseFamily,
  type PiecewiseTilt,
} from './measures/piecewise-tilt';
import { allocated, fitMixture, SAME_PLACE, type Part } from './mixture';
import { Pilot, only } from './pilot';
import type { Region } from './regions/design-point';
import { RegionSearch } from './regions/search';
import { missedRoutes, routesByDate, routesByJumpCount, routesByJump } from './routes';

const PILOT_PATHS = { perParameter: 100, least: 800, most: 4000 };
/** Paths in each level of an audit. A contract that names one region needs only a gross fault to show. */
const AUDIT_PATHS = { oneRegion: 256, several: 1024 };
/** A mixture's efficiency is measured on so many effective paths, or else on so many in all. */
const TRIAL = { effectivePaths: 50, paths: 16_000 };
const MAX_REPAIRS = 2;
/** A mixture is repaired if its audit shows less than this efficiency. A region that it misses leaves next to none. */
const SOUND_EFFICIENCY = 0.005;
/** Below this, a default run has too few effective paths for its interval to hold. */
export const LEAST_EFFICIENCY = 1e-3;
/** Of regions that are too many to list, the largest get a component, and the level search must cover the rest. */
const LARGEST_REGIONS = 8;
/** A tilt must leave less than this share of the variance, since tilted paths cost more. */
const WORTHWHILE_VARIANCE = 0.7;
const MOST_SHARES_SHOWN = 64;

export interface Tuning {
  /** Undefined if no tilt helps, or none was found under which paths pay. */
  proposal?: Proposal<PiecewiseTilt>;
  /** 1 ÷ one path's relative second moment: the lesser of what the pilots and the audit show. */
  efficiency: number;
  /** Whether the audit found paying paths that the proposal would hardly ever draw, and that matter. */
  missesRegion: boolean;
  /** The fewest steps of a grid that can carry the proposal. */
  fewestSteps: number;
  /** How many regions or routes the proposal covers. */
  regions: number;
  diagnostics: { drifts: object[]; componentShares: number[] };
}

interface Candidate {
  family: PiecewiseFamily;
  pilot: Pilot<PiecewiseTilt>;
  parts: Part[];
  /** The parts as they are drawn. */
  mixture: Component[];
  price: number;
  efficiency: number;
}

/** With `conditions`, the proposal is for the problem `conditioned`. */
export function tuneCrossEntropy(problem: Problem, random: Random, { conditions = false } = {}): Tuning {
  const priced = conditions ? conditioned(problem) : problem;
  const { severalRegions } = problem.contract;
  let search = severalRegions ? new RegionSearch(problem, random).explore() : undefined;
  let candidate = fitCandidate(
    { problem, priced },
    search,
    !search || search.overflows || search.regions.length === 0,
    random,
  );

  for (let repairs = 0; ; repairs++) {
    const evidence = independentPayingPaths(problem, AUDIT_PATHS[severalRegions ? 'several' : 'oneRegion'], random);
    const verdict = audit(candidate.pilot, candidate.mixture, evidence, candidate);
    const isSound = verdict.missed.length === 0 || verdict.efficiency >= SOUND_EFFICIENCY;
    if (isSound || search?.overflows || repairs === MAX_REPAIRS) return tuningOf(candidate, verdict);

    search ??= new RegionSearch(problem, random).explore();
    search.trace(verdict.missed);
    const repaired = fitCandidate({ problem, priced }, search, true, random);
    const { efficiency } = audit(repaired.pilot, repaired.mixture, evidence, repaired);
    if (efficiency <= verdict.efficiency) return tuningOf(candidate, verdict);
    candidate = repaired;
  }
}

/** Starts a component in each region that was found, and one wherever the level search leads if that is asked for. */
function fitCandidate(
  { problem, priced }: { problem: Problem; priced: Problem },
  search: RegionSearch | undefined,
  byLevels: boolean,
  random: Random,
): Candidate {
  const found = search?.regions.toSorted((a, b) => b.logPrice - a.logPrice) ?? [];
  const regions = search?.overflows ? found.slice(0, LARGEST_REGIONS) : found;
  const family = familyFor(problem, search, regions);
  const { perParameter, least, most } = PILOT_PATHS;
  const size = Math.min(Math.max(perParameter * family.drifts, least), most);
  // The search needs paths that pay or fall short, so it is made on the problem itself.
  const scout = new Pilot({ fine: problem }, family, size, random);
  const nearest = byLevels ? raiseLevels(scout, scout.measure.undirected) : undefined;
  const starts = [...(nearest ? [nearest] : []), ...(search ? startsAt(scout, search, regions) : [])];

  const pilot = priced === problem ? scout : new Pilot({ fine: priced }, family, size, random);
  let parts = fitMixture(
    pilot,
    starts.map((start) => ({ ...start, parameters: pilot.measure.mapCells(start.parameters) })),
  );
  for (const routesOf of [routesByJumpCount(scout), routesByJump, routesByDate]) {
    const routes = missedRoutes(pilot, parts, routesOf);
    if (routes.length > 0)
      parts = fitMixture(pilot, [...parts.map((part) => ({ ...part, settled: false })), ...routes]);
  }
  const mixture = normalised(allocated(parts).flatMap((component) => pilot.measure.defensive(component)));
  return { family, pilot, parts, mixture, ...trial(pilot, mixture) };
}

/** The usual few stretches, unless some design point changes within them, as a crash between two dates does. */
function familyFor(problem: Problem, search: RegionSearch | undefined, regions: Region[]): PiecewiseFamily {
  const usual = piecewiseFamily(problem);
  if (!search || usual.phases > 1) return usual;
  const { stretches } = search.landscape;
  /** The part of a design point's squared length that the usual stretches cannot express. */
  const detailOf = ({ point }: Region): number => {
    const moves = chunks(point, point.length / stretches);
    const coarse = moves.map((_, i) => stretchOf(i, stretches, usual.stretches));
    const kept = sumOver([...new Set(coarse)], (stretch) => {
      const within = moves.filter((_, i) => coarse[i] === stretch);
      return sumOfSquares(total(within)) / within.length;
    });
    return sumOfSquares(point) - kept;
  };
  // Regions that differ by date need stretches that end on the dates.
  const isAligned = stretches >= usual.stretches || regions.length < 2;
  return isAligned && regions.every((region) => detailOf(region) < SAME_PLACE)
    ? usual
    : piecewiseFamily(problem, stretches);
}

/** The tilt under which each design point's path is typical. */
function startsAt(pilot: Pilot<PiecewiseTilt>, { landscape }: RegionSearch, regions: Region[]): Part[] {
  if (regions.length > 0) pilot.replay(regions.map(({ point }) => landscape.pathTo(point)));
  return regions.map(({ logPrice }, i) => {
    // Rounding leaves a trace where a design point has a zero, and zeros make the likelihood ratio cheap.
    const statistics: Vector = pilot.statistics.map((values) => (Math.abs(values[i]) < 1e-7 ? 0 : values[i]));
    return { parameters: pilot.measure.centredOn(statistics), share: exp(logPrice), designed: true };
  });
}

/** The efficiency leaves out the three paths that always seem to carry the mean, even if the true ones were missed. */
function trial(pilot: Pilot, mixture: Component[]): { price: number; efficiency: number } {
  if (mixture.length === 0) return { price: 0, efficiency: 0 };
  pilot.draw(mixture);
  const terms = pilot.terms();
  while (terms.effectiveCount < TRIAL.effectivePaths && terms.count < TRIAL.paths) {
    pilot.draw(mixture);
    terms.absorb(pilot.terms());
  }
  return { price: terms.mean, efficiency: Math.max(terms.effectiveCount - 3, 0) / terms.count };
}

function tuningOf({ family, pilot, parts, mixture }: Candidate, { efficiency, missed }: Audit): Tuning {
  const tilts = parts.length > 1 || (parts.length === 1 && !isNeedless(pilot, parts[0]));
  const shares = normalised(parts).map(({ share }) => share);
  return {
    proposal: tilts ? { family, mixture } : undefined,
    efficiency,
    missesRegion: missed.length > 0 && efficiency < LEAST_EFFICIENCY,
    fewestSteps: family.stretches,
    regions: tilts ? parts.length : 0,
    diagnostics: {
      drifts: tilts ? describePiecewise(pilot.measure, parts[0].parameters) : [],
      componentShares: tilts ? shares.slice(0, MOST_SHARES_SHOWN) : [],
    },
  };
}

/** A slight tilt may not pay for its cost, and where nearly every path pays the same it is the only source of variance. */
function isNeedless(pilot: Pilot, { parameters, means }: Part): boolean {
  const { untilted } = pilot.measure;
  if (!means || pilot.separation(parameters, untilted, means) > SAME_PLACE) return false;
  const [tilted, plain] = [parameters, untilted].map((tilt) => {
    pilot.draw(only(tilt));
    return pilot.terms().variance;
  });
  return tilted >= WORTHWHILE_VARIANCE * plain;
}
