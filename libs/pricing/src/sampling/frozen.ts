// A method with its tuning frozen, so that it can price problems near the one that it was tuned for.
import type { Random } from '@tailrun/kernels';
import type { Problem } from '../problem/problem';
import type { Proposal } from './measure';

export interface FrozenMethod {
  /** What the price took, in the unit of `sizes` below. */
  samples: number;
  /** Among how many independent estimates to divide that. */
  replicates: number;
  /** One estimate of each size. Calls on equal streams use common random numbers. */
  replicate(problem: Problem, sizes: readonly number[], random: Random): number[];
  /** If it averages over paths that do not interact. */
  paths?: PathSampling;
}

export interface PathSampling {
  quasiRandom: boolean;
  proposal?: Proposal;
  /** The problem as it is simulated. */
  prepare?(problem: Problem): Problem;
}
