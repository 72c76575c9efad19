export * from './read-samples';
export * from './search-points';
