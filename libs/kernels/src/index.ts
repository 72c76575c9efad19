/** The SIMD kernels. Each takes the number of paths first and then, if it has one, the column that it writes. */
export * as simd from '../generated/kernels';

// Portable replacements for Math's functions, which differ between processors and Node versions.
export {
  atan2Scalar as atan2,
  cosScalar as cos,
  expScalar as exp,
  expm1Scalar as expm1,
  log1pScalar as log1p,
  logScalar as log,
  normalCdfScalar as normalCdf,
  normalQuantileScalar as inverseNormalCdf,
  powScalar as pow,
  sinScalar as sin,
} from '../generated/kernels';
export { ArenaFullError, MAX_ARENA_BYTES, column, columns, indices, perArena, withArena, type Column } from './arena';
export { Random } from './random';
