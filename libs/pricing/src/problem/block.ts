import { simd, type Column } from '@tailrun/kernels';

/** Paths in a block: enough to hide the cost of a kernel call, and few enough to stay in the fastest cache. */
export const BLOCK_SIZE = 512;

/** The log return of a spot that has fallen to 0. Its exponential is 0, as is that of any mean with it, but it breeds no NaN. */
export const ZERO_SPOT = -1e9;

/** Paths that advance together, with one column per variable. */
export interface Block {
  /** How many paths are in use. Kernels leave the rest alone, but for one value of padding. */
  count: number;

  /** The whole Markov state, which is the three lists below: copying it copies the path's future. */
  readonly state: readonly Column[];
  /** log(spot ÷ initial spot), for each asset. */
  readonly logReturns: readonly Column[];
  readonly modelState: readonly Column[];
  readonly contractState: readonly Column[];

  /** The standard normals of the coming step: the model's drivers, then the contract's. */
  readonly normals: readonly Column[];

  /** Whether the contract reads the next two, to lay a Brownian bridge over the last step. */
  readonly bridged: boolean;
  /** The first asset's log return before that step. */
  readonly stepStart: Column;
  /** The variance of its diffusion in that step, which the model writes. */
  readonly stepVariance: Column;
  /** How much that variance rises for each unit by which the log return does. A model with a skew writes it too. */
  stepSkew: number;

  /** Once settled: the discounted payoff, and the chance given this path that the contract pays (mostly 0 or 1). */
  readonly payoff: Column;
  readonly paying: Column;

  /** Any model or contract may overwrite these in any call. */
  readonly scratch: readonly [Column, Column, Column];
}

/** For a model in which a step has the same variance on every path. */
export function setStepVariance({ count, bridged, stepVariance }: Block, variance: number): void {
  if (bridged) simd.fill(count, stepVariance, variance);
}

/** The size of each block that `paths` divide into, and the number of paths before it. */
export function* blocksOf(paths: number, size = BLOCK_SIZE): Generator<{ count: number; first: number }> {
  for (let first = 0; first < paths; first += size) yield { count: Math.min(size, paths - first), first };
}
