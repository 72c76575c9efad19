import { MAX_ARENA_BYTES } from '@tailrun/kernels';

/** What one point may ask for. */
export const POINT_LIMITS = {
  steps: 100_000,
  assets: 100,
  /** Dates × assets, for a plug-in, whose paths are kept whole. */
  pluginSpots: 100_000,
  samples: 1e12,
  /** Named outputs in one run, and the characters in a name. */
  outputs: 500,
  outputName: 100,
  memoryBytes: MAX_ARENA_BYTES,
} as const;
