export {
  fileOfRows,
  TailrunClient,
  withBook,
  type Control,
  type ExperimentEdit,
  type ExperimentFilter,
  type HistorySearch,
  type PageRequest,
  type PruneRequest,
} from './client';
export { ApiError, UnreachableError } from './errors';
export { collect, everyItem } from './pages';
export { type WatchOptions } from './progress-stream';
export { type Connection } from './request';
export { type Answer } from './watchful-fetch';
