export { decodeText } from './file/decode';
export { readDocument } from './file/document';
export { applyEdit, editSchema, type Edit } from './edit';
export { InvalidInput } from './invalid-input';
export { LIMITS } from './limits';
export type { BookFile } from './book/open';
export { BookTotals, type Noise } from './statistics/totals';
export {
  hasRows,
  loadExperiment,
  measurePlan,
  planExperiment,
  readExperiment,
  type Plan,
  type ReadOptions,
} from './plan';
export { hashesIn, hasPluginSet, identitiesUsedBy, identityOf, pluginSetOf, pluginsOf } from './plugins';
export { pointKey, reuseKey, runSeed, type Seeding } from './seeds';
export type { Reference } from './statistics/reference';
export type { RunOutcome } from './statistics/runs';
export { startSummary, summarisePoint, type Summariser, type SummaryOptions } from './statistics/summary';
export { firstWave, runsWanted, type PrecisionTarget, type RunsSpec } from './statistics/waves';
export { PointColumns, runColumns, totalColumns } from './csv';
export type { PlannedPoint, PlanOptions, PointList } from './sweep/points';
export type { Condition } from './query/conditions';
export type { FieldPath, QueryOptions } from './query/fields';
export { parseQuery, parseSort } from './query/parse';
export { compare, type ComparedPoint } from './statistics/compare';
export { experimentJsonSchema } from './file/editor-schema';
