export { InvalidInput } from './invalid-input';
export { LIMITS } from './limits';
export { measurePlan, planExperiment, readExperiment, type Plan, type ReadOptions } from './plan';
export { runSeed, type Seeding } from './seeds';
export type { Reference } from './statistics/reference';
export type { RunOutcome } from './statistics/runs';
export { summarisePoint, type SummaryOptions } from './statistics/summary';
export { firstWave, runsWanted, type PrecisionTarget, type RunsSpec } from './statistics/waves';
export type { PlannedPoint } from './sweep/points';
