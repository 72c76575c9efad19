import type { Random } from '@tailrun/kernels';
import { sumOf } from '../vectors';
import { Moments } from './moments';
import type { Outcome } from './outcome';
import { Sampler, type Sampling } from './sampler';
import { SobolBridge } from './sobol-bridge';
import { Tally } from './tally';

const RANDOMISATIONS = 16;
/** The sequence has 32 digits. */
const MAX_POINTS = 1 << 30;

export const LEAST_RANDOMISED_SAMPLES = 2 * RANDOMISATIONS;

/** Randomised quasi-Monte Carlo. Its error comes from independent randomisations of the sequence. */
export function randomisedEstimate(sampling: Sampling, samples: number, random: Random): Outcome {
  const sampler = new Sampler(sampling, random);
  const sequence = new SobolBridge(sampler.problem, random);
  const means = new Moments();
  const allPaths = new Tally();
  for (const paths of randomisationSizes(samples)) {
    sequence.randomise();
    const tally = sampler.tally(paths, sequence);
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
