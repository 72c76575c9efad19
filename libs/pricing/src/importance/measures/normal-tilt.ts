// A change in the law of a step's normals, after which the model takes its usual step. Each is an exponential family,
//
//   log dQ/dP = Σ slopeⱼ × Sⱼ,
//
// whose sufficient statistics S add up over the steps. Parameters of 0 change nothing, and mean the same on any grid.
import type { Column } from '@tailrun/kernels';
import type { Block } from '../../problem/block';
import type { Step } from '../../problem/grid';
import { dot, plus, scaled, sumOf, sumOver, total, zeros, type Vector } from '../../vectors';

/** Changes the block's normals by each path's own settings, and adds to its statistics. */
export type TiltNormals = (block: Block, step: Step) => void;

export interface NormalTilt {
  parameters: number;
  /** The first measures the time that was tilted. */
  statistics: number;
  /** Those of a product. */
  factors?: readonly NormalTilt[];
  /** What a step needs to know of a path's parameters. */
  settings(parameters: Vector): Vector;
  on(settings: readonly Column[], statistics: readonly Column[]): TiltNormals;
  slopes(parameters: Vector): Vector;
  /** The parameters under which these means of the statistics, over so many paths, are most likely. */
  fit(means: Vector, paths: number): Vector;
  /** The parameters that do as much in 1 ÷ `factor` of the time. */
  hastened(parameters: Vector, factor: number): Vector;
}

/** Tilts of separate drivers as one. Their parameters and statistics follow each other. */
export function productOf(factors: readonly NormalTilt[]): NormalTilt {
  if (factors.length === 1) return factors[0];
  const parametersOf = splitter(factors.map(({ parameters }) => parameters));
  const statisticsOf = splitter(factors.map(({ statistics }) => statistics));
  const settingsOf = splitter(factors.map(({ settings, parameters }) => settings(zeros(parameters)).length));
  return {
    factors,
    parameters: sumOver(factors, ({ parameters }) => parameters),
    statistics: sumOver(factors, ({ statistics }) => statistics),
    settings: (parameters) => factors.flatMap(({ settings }, i) => settings(parametersOf(parameters, i))),
    on(settings, statistics) {
      const tilts = factors.map(({ on }, i) => on(settingsOf(settings, i), statisticsOf(statistics, i)));
      return (block, step) => {
        for (const tilt of tilts) tilt(block, step);
      };
    },
    slopes: (parameters) => factors.flatMap(({ slopes }, i) => slopes(parametersOf(parameters, i))),
    fit: (means, paths) => factors.flatMap(({ fit }, i) => fit(statisticsOf(means, i), paths)),
    hastened: (parameters, factor) =>
      factors.flatMap(({ hastened }, i) => hastened(parametersOf(parameters, i), factor)),
  };
}

/** Picks one of the consecutive pieces of these lengths. */
function splitter(lengths: Vector): <Item>(all: readonly Item[], piece: number) => Item[] {
  const starts = lengths.map((_, piece) => sumOf(lengths.slice(0, piece)));
  return (all, piece) => all.slice(starts[piece], starts[piece] + lengths[piece]);
}

/** A stretch borrows at most this many times its own statistics, which all but pools the stretches. */
const MOST_BORROWED = 20;

/**
 * Pulls the statistics of several stretches towards their average, as far as their differences could be chance (James
 * and Stein 1961). If they are, twice the log-likelihood that separate fits gain is χ² on the parameters that they add.
 */
export function shrunk(tilt: NormalTilt, stretches: readonly Vector[], paths: number): Vector[] {
  if (tilt.factors) {
    const statisticsOf = splitter(tilt.factors.map(({ statistics }) => statistics));
    const parts = tilt.factors.map((factor, i) =>
      shrunk(
        factor,
        stretches.map((all) => statisticsOf(all, i)),
        paths,
      ),
    );
    return stretches.map((_, stretch) => parts.flatMap((part) => part[stretch]));
  }
  const logLikelihood = (means: Vector): number => dot(tilt.slopes(tilt.fit(means, paths)), means);
  const whole = total(stretches);
  const byChance = (tilt.parameters * (stretches.length - 1)) / paths;
  const real = 2 * (sumOver(stretches, logLikelihood) - logLikelihood(whole)) - byChance;
  const borrowed = byChance / Math.max(real, byChance / MOST_BORROWED) || 0;
  return stretches.map((means) => scaled(plus(means, whole, borrowed / stretches.length), 1 / (1 + borrowed)));
}
