import { MAX_ARENA_BYTES } from '@tailrun/kernels';

/** What one point may ask for. */
export const POINT_LIMITS = {
  steps: 100_000,
  assets: 100,
  /** Dates × assets, for a plug-in, whose paths are kept whole. */
  pluginSpots: 100_000,
  /** The numbers in a plug-in model's state, and its drivers. */
  pluginState: 2000,
  pluginText: 10_000,
  /** Of what a user's estimator stores with each run. */
  diagnosticsBytes: 262_144,
  samples: 1e12,
  labelLength: 200,
  /** Named outputs in one run, and the characters in a name. */
  outputs: 500,
  outputName: 100,
  memoryBytes: MAX_ARENA_BYTES,
} as const;
