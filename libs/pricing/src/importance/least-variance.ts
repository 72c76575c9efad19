// Chooses a measure as the Oxford thesis does: the polynomial tilt with the least second moment, by rounds of a pilot
// and a minimisation over it.
import { exp, log, withArena, type Random } from '@tailrun/kernels';
import { z } from 'zod';
import { BLOCK_SIZE } from '../problem/block';
import { countPeriods } from '../problem/grid';
import type { Problem } from '../problem/problem';
import { normalised, type Component, type Proposal } from '../sampling/measure';
import type { Grids } from '../sampling/sampler';
import { chunks, plus, sumOfSquares, type Vector } from '../vectors';
import { minimise, type Objective } from './bfgs';
import { raiseLevels } from './level-search';
import {
  PER_DRIVER,
  SCALE,
  SCATTER,
  describePolynomial,
  polynomialFamily,
  tiltedSteps,
} from './measures/polynomial-tilt';
import { Pilot } from './pilot';
import { SecondMoment } from './second-moment';

const MAX_ROUNDS = 6;
/** A round that finds no more than this to gain, as a log of the second moment, was drawn from a good tilt already. */
const SETTLED_GAIN = 0.5;
/** So many effective paths place the optimum well, however far it is from where they were drawn. */
const AMPLE_PATHS = 200;
/** The tilt that drew a pilot counts as so many paths, so that a pilot with few paying ones cannot lead far astray. */
const PRIOR_PATHS = 2;
const LOG_MOMENT_TOLERANCE = 1e-4;
/** The least share of the paths for each of several paying regions. */
const LEAST_SHARE = 0.05;
/** Enough for the drift to lead to a barrier and back, where a single step would leave that to the bridge. */
const LEAST_SEARCH_STEPS = 16;
/** Standard deviations from which the search sets out on either side, where the contract may pay on both. */
const SIDES = [3, -3];
/**
 * The share of paths that are shifted but not scaled: a scale below 1/√2 alone gives weights of infinite variance.
 * A pilot has more, to show what a narrow tilt is missing. Their bends are also scattered, to a deviation of 1.5,
 * which covers such routes as a much earlier touch than the drift aims at.
 */
const DEFENSIVE = { share: 0.1, pilotShare: 0.3, scatter: Math.sqrt(1.25) };

/** Which of a driver's parameters are tuned. */
const TUNED = { full: [0, 1, 2, SCALE], 'drift-scale': [0, SCALE], drift: [0], scale: [SCALE] };

export const pilotSamples = z.int().min(100).max(1e6).describe('The paths of each round of tuning');
export const tune = z
  .enum(['full', 'drift-scale', 'drift', 'scale'])
  .default('full')
  .describe('Which parameters are tuned');

/** For `lacks`. */
export function lacksTilt({ model }: Problem): string | undefined {
  return model.jumps || model.assets.length > 1 ? 'a model of one asset without jumps' : undefined;
}

/** The tilt for one region in which the contract pays. */
export interface Tuned {
  parameters: Vector;
  /** The log of the second moment. It is −∞ if no pilot saw a value other than 0. */
  logMoment: number;
}

export class Tuner {
  /** What tuning has cost so far. */
  pathSteps = 0;
  private starts?: Vector[];

  constructor(
    private readonly problem: Problem,
    private readonly spec: { pilotSamples: number; tune: z.output<typeof tune> },
    private readonly random: Random,
  ) {}

  /** Tunes for the payoff on a grid, or its difference between two. Goes on from earlier tilts where those saw the payoff. */
  tune(grids: Grids, earlier?: Tuned[]): Tuned[] {
    const before = this.problem.work.pathSteps;
    this.starts ??= withArena(() => this.findStarts());
    const regions = this.starts.map((start, index) => {
      const continued = earlier && this.refine(grids, earlier[index].parameters);
      return continued && continued.logMoment > -Infinity ? continued : this.refine(grids, start);
    });
    this.pathSteps += this.problem.work.pathSteps - before;
    return regions;
  }

  /** Each region gets paths in proportion to the root of its second moment. */
  proposalOf(regions: Tuned[]): Proposal {
    const largest = Math.max(...regions.map(({ logMoment }) => logMoment));
    const mixture = regions.flatMap(({ parameters, logMoment }) =>
      defensive(parameters, logMoment === largest ? 1 : Math.max(exp((logMoment - largest) / 2), LEAST_SHARE)),
    );
    return { family: polynomialFamily(this.random), mixture: normalised(mixture) };
  }

  /** A pilot in which nothing pays has no variance to reduce, so the drift is first led to the paying paths. */
  private findStarts(): Vector[] {
    const { contract, model, steps } = this.problem;
    const periods = countPeriods(contract);
    // A weighted touch makes every path pay a little, and hides how far it is from the barrier.
    const fine = this.problem.with({
      steps: Math.max(steps, Math.ceil(LEAST_SEARCH_STEPS / periods) * periods),
      crossings: 'sampled',
    });
    const pilot = new Pilot({ fine }, polynomialFamily(this.random), BLOCK_SIZE, this.random);
    const { untilted } = pilot.measure;
    const tuned = TUNED[this.spec.tune];
    return (contract.severalRegions ? SIDES : [0]).map((deviations) => {
      const from = untilted.map((value, i) =>
        i % PER_DRIVER === 0 ? deviations * (model.assets[0].loadings[i / PER_DRIVER] ?? 0) : value,
      );
      const found = raiseLevels(pilot, from)?.parameters ?? from;
      return chunks(found, PER_DRIVER).flatMap((own) => {
        const kept = own.map((value, i) => (tuned.includes(i) ? value : untilted[i]));
        // With no drift, a wider scale must reach as far.
        return tuned.includes(0) ? kept : kept.with(SCALE, Math.sqrt(1 + own[0] * own[0]));
      });
    });
  }

  private refine(grids: Grids, start: Vector): Tuned {
    const { random, spec } = this;
    // What a grid has too few steps to carry is left out.
    const carried = start.map((_, i) => (i % PER_DRIVER) % SCALE < tiltedSteps(grids.fine, Math.floor(i / PER_DRIVER)));
    const free = carried.map((isCarried, i) => isCarried && TUNED[spec.tune].includes(i % PER_DRIVER));
    return withArena(() => {
      const pilot = new Pilot({ ...grids, shortcuts: true }, polynomialFamily(random), spec.pilotSamples, random);
      let tuned = { parameters: start, logMoment: -Infinity, settled: false };
      for (let round = 0; round < MAX_ROUNDS && !tuned.settled; round++) {
        const from = tuned.parameters.map((value, i) => (carried[i] ? value : pilot.measure.untilted[i]));
        if (pilot.draw(defensive(from, 1, DEFENSIVE.pilotShare)) === 0) break;
        tuned = withArena(() => improve(new SecondMoment(pilot), from, free));
      }
      return tuned;
    });
  }
}

function defensive(parameters: Vector, share: number, unscaledShare = DEFENSIVE.share): Component[] {
  const isScaled = chunks(parameters, PER_DRIVER).some((own) => own[SCALE] !== 1);
  return isScaled ? withUnscaled(parameters, share, unscaledShare) : [{ parameters, share }];
}

function withUnscaled(parameters: Vector, share: number, unscaledShare: number): Component[] {
  const unscaled = chunks(parameters, PER_DRIVER).flatMap((own) => own.with(SCALE, 1).with(SCATTER, DEFENSIVE.scatter));
  return [
    { parameters, share: share * (1 - unscaledShare) },
    { parameters: unscaled, share: share * unscaledShare },
  ];
}

/** Minimises log M + (PRIOR_PATHS ÷ effective paths)·‖move‖²/2 over the free parameters, with the scales as logarithms. */
function improve(moment: SecondMoment, from: Vector, free: boolean[]): Tuned & { settled: boolean } {
  const isScale = (i: number): boolean => i % PER_DRIVER === SCALE;
  const indexes = [...from.keys()].filter((i) => free[i]);
  const start = indexes.map((i) => (isScale(i) ? log(from[i]) : from[i]));
  const parametersAt = (point: Vector): Vector =>
    indexes.reduce((all, i, k) => all.with(i, isScale(i) ? exp(point[k]) : point[k]), from);
  const mixtureAt = (point: Vector): Component[] =>
    withUnscaled(parametersAt(point), 1, DEFENSIVE.share).slice(0, indexes.some(isScale) ? 2 : 1);

  const before = moment.at(start, mixtureAt);
  const pull = PRIOR_PATHS / before.effectivePaths;
  const objective: Objective = (point) => {
    const { value, gradient } = moment.at(point, mixtureAt);
    const move = plus(point, start, -1);
    return { value: value + (pull * sumOfSquares(move)) / 2, gradient: plus(gradient, move, pull) };
  };
  const best = minimise(objective, start, LOG_MOMENT_TOLERANCE);
  const { value, effectivePaths } = moment.at(best, mixtureAt);
  const settled = effectivePaths >= AMPLE_PATHS || before.value - value < SETTLED_GAIN;
  return { parameters: parametersAt(best), logMoment: value, settled };
}

/** The `drifts` of the diagnostics. */
export function describeRegions(regions: Tuned[], problem: Problem, label = ''): object[] {
  return regions.flatMap(({ parameters }, index) =>
    describePolynomial(parameters, problem, regions.length > 1 ? `${label}region ${index + 1}, ` : label),
  );
}
