// The figures have an entry of their own, since the plotting library is slow to load.
export { findAxes, type Axis } from './sweep/axes';
export * from './sweep/choice-error';
export * from './sweep/layout';
export * from './sweep/measures';
export * from './tables/columns';
export * from './tables/comparison';
export * from './tables/csv';
export * from './tables/history';
export * from './tables/latex';
export * from './tables/markdown';
export * from './tables/pivot';
export * from './tables/result';
export * from './tables/runs';
export * from './tables/table';
