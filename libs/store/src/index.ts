export * from './database';
export * from './entities/experiment';
export * from './entities/point';
export * from './entities/worker';
export * from './sql';
