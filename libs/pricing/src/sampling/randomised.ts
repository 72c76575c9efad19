import type { Random } from '@tailrun/kernels';
import type { Problem } from '../problem/problem';
import { sumOf } from '../vectors';
import type { DrawPaths } from './draw-paths';
import { Moments } from './moments';
import type { Outcome } from './outcome';
import { SobolBridge } from './sobol-bridge';
import { Tally } from './tally';

const RANDOMISATIONS = 16;
/** The sequence has 32 digits. */
const MAX_POINTS = 1 << 30;

export const LEAST_RANDOMISED_SAMPLES = 2 * RANDOMISATIONS;

/** Randomised quasi-Monte Carlo. Its error comes from independent randomisations of the sequence. */
export function randomisedEstimate(problem: Problem, samples: number, random: Random, draw: DrawPaths): Outcome {
  const sequence = new SobolBridge(problem, random);
  const means = new Moments();
  const allPaths = new Tally();
  for (const paths of randomisationSizes(samples)) {
    const tally = new Tally();
    sequence.randomise();
    draw(paths, sequence, tally);
    means.add(tally.payoffs.mean);
    allPaths.absorb(tally);
  }
  return {
    ...allPaths.outcome({ randomisations: means.count }),
    estimate: means.mean,
    stdError: allPaths.hits > 0 ? means.stdError : null,
    degreesOfFreedom: means.count - 1,
  };
}

/**
 * The sizes differ a little. With equal ones a digital's count of paying points could take only two values, and often
 * every randomisation would give the same: an error bar of zero about a wrong answer.
 */
function randomisationSizes(samples: number): number[] {
  const count = Math.max(RANDOMISATIONS, Math.ceil(samples / MAX_POINTS));
  const size = Math.floor(samples / count);
  const spread = size >= 4 * count ? 1 : 0;
  const sizes = Array.from({ length: count }, (_, i) => size + spread * (i - (count >> 1)));
  sizes[count - 1] += samples - sumOf(sizes);
  return sizes;
}
