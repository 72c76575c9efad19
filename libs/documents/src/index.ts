export * from './experiment';
export * from './failed-run';
export * from './format';
export * from './history';
export * from './page';
export * from './problem';
export * from './result';
export * from './worker';
