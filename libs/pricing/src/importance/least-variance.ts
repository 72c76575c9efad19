// Finds the tilt with the least second moment, by rounds of a pilot and a minimisation over it.
import { exp, log, withArena, type Random } from '@tailrun/kernels';
import { z } from 'zod';
import type { Problem } from '../problem/problem';
import type { Grids } from '../sampling/sampler';
import { sumOf, type Vector } from '../vectors';
import { minimise, type Objective } from './bfgs';
import { TiltedNormals, withUnscaled } from './measures/polynomial-tilt';
import { Pilot } from './second-moment';
import { findStarts } from './start';
import { DEGREES, FAMILIES, describeTilt, fitToGrid, tiltedSteps, type Family, type Tilt } from './tilt';

const MAX_ROUNDS = 6;
/** A round that finds no more than this to gain, as a log of the second moment, was drawn from a good tilt already. */
const SETTLED_GAIN = 0.5;
/** So many effective paths place the optimum well, however far it is from where they were drawn. */
const AMPLE_PATHS = 200;
/** The tilt that drew a pilot counts as so many paths, so that a pilot with few paying ones cannot lead far astray. */
const PRIOR_PATHS = 2;
const LOG_MOMENT_TOLERANCE = 1e-4;
/** The least share of the paths for each of several paying regions. */
const LEAST_PART = 0.05;

export const pilotSamples = z.int().min(100).max(1e6).describe('The paths of each round of tuning');
export const tune = z
  .enum(['full', 'drift-scale', 'drift', 'scale'])
  .default('full')
  .describe('Which parameters are tuned');

interface TuningSpec {
  pilotSamples: number;
  tune: z.output<typeof tune>;
}

/** For `lacks`. */
export function lacksTilt({ model }: Problem): string | undefined {
  return model.jumps || model.assets.length > 1 ? 'a model of one asset without jumps' : undefined;
}

interface Tuned {
  tilt: Tilt;
  /** The log of the second moment. It is −∞ if no pilot saw a value other than 0. */
  logMoment: number;
}

/** A tuned tilt for each region in which the contract pays. */
export type Proposal = Tuned[];

export class Tuner {
  /** What tuning has cost so far. */
  pathSteps = 0;
  private readonly family: Family;
  private starts?: Tilt[];

  constructor(
    private readonly problem: Problem,
    private readonly spec: TuningSpec,
    private readonly random: Random,
  ) {
    this.family = FAMILIES[spec.tune];
  }

  /** Tunes for the payoff on a grid, or its difference between two. Goes on from an earlier proposal where that saw the payoff. */
  tune(grids: Grids, earlier?: Proposal): Proposal {
    const { problem, family, random } = this;
    const before = problem.work.pathSteps;
    this.starts ??= findStarts(problem, family, random);
    const proposal = this.starts.map((start, index) => {
      const continued = earlier && this.refine(grids, earlier[index].tilt);
      return continued && continued.logMoment > -Infinity ? continued : this.refine(grids, start);
    });
    this.pathSteps += problem.work.pathSteps - before;
    return proposal;
  }

  private refine(grids: Grids, start: Tilt): Tuned {
    let tuned = { tilt: start, logMoment: -Infinity };
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const from = fitToGrid(tuned.tilt, grids.fine);
      const result = withArena(() => {
        const pilot = new Pilot(grids, from, this.spec.pilotSamples, this.random);
        return pilot.count > 0 ? improve(pilot, from, freeParameters(from, grids.fine, this.family)) : undefined;
      });
      if (!result) break;
      tuned = { tilt: result.tilt, logMoment: result.logMoment };
      if (result.settled) break;
    }
    return tuned;
  }
}

// The minimiser sees a tilt as one list: for each driver, three shifts and the log of the scale.
const PER_DRIVER = 4;

function toParameters(tilt: Tilt): number[] {
  return tilt.flatMap(({ shifts, scale }) => [...shifts, log(scale)]);
}

function toTilt(parameters: Vector): Tilt {
  return Array.from({ length: parameters.length / PER_DRIVER }, (_, driver) => {
    const [constant, linear, quadratic, logScale] = parameters.slice(driver * PER_DRIVER);
    return { shifts: [constant, linear, quadratic], scale: exp(logScale) };
  });
}

function freeParameters(tilt: Tilt, problem: Problem, { shifts, scaled }: Family): boolean[] {
  return tilt.flatMap((_, driver) => {
    const steps = tiltedSteps(problem, driver);
    return [...DEGREES.map((degree) => degree < Math.min(shifts, steps)), scaled && steps > 0];
  });
}

function improve(pilot: Pilot, from: Tilt, free: boolean[]): Tuned & { settled: boolean } {
  const start = toParameters(from);
  const before = pilot.secondMoment(from);
  const pull = PRIOR_PATHS / before.effectivePaths;
  const objective: Objective = (parameters) => {
    const { value, slopes } = pilot.secondMoment(toTilt(parameters));
    const moves = parameters.map((parameter, i) => parameter - start[i]);
    const gradient = slopes.flatMap(({ shifts, logScale }) => [...shifts, logScale]);
    return {
      value: moves.reduce((sum, move) => sum + (pull * move * move) / 2, value),
      gradient: gradient.map((slope, i) => (free[i] ? slope + pull * moves[i] : 0)),
    };
  };

  const tilt = toTilt(minimise(objective, start, LOG_MOMENT_TOLERANCE));
  const { value, effectivePaths } = pilot.secondMoment(tilt);
  return { tilt, logMoment: value, settled: effectivePaths >= AMPLE_PATHS || before.value - value < SETTLED_GAIN };
}

/** Each region gets paths in proportion to the root of its second moment. */
export function normalsFor(proposal: Proposal, problem: Problem, random: Random): TiltedNormals {
  const largest = Math.max(...proposal.map(({ logMoment }) => logMoment));
  const claims = proposal.map(({ logMoment }) =>
    logMoment === largest ? 1 : Math.max(exp((logMoment - largest) / 2), LEAST_PART),
  );
  const total = sumOf(claims);
  const parts = proposal.flatMap(({ tilt }, index) => withUnscaled({ tilt, share: claims[index] / total }));
  return new TiltedNormals(problem, parts, random);
}

/** The `drifts` of the diagnostics. */
export function describeProposal(proposal: Proposal, problem: Problem, label = ''): object[] {
  return proposal.flatMap(({ tilt }, index) =>
    describeTilt(tilt, problem, proposal.length > 1 ? `${label}region ${index + 1}, ` : label),
  );
}
