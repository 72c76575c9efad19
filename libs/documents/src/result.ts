import { z } from 'zod';
import { STATUSES } from './status';

const maybe = z.number().nullable();
const interval = z.tuple([z.number(), z.number()]).nullable();
const fields = z.record(z.string(), z.unknown());
const typedSection = z.looseObject({ type: z.string() });

export const warningSchema = z.object({ code: z.string(), message: z.string() });
export type Warning = z.infer<typeof warningSchema>;

export const statusSchema = z.enum(STATUSES);

export const experimentEngineSchema = z.string().describe('The engine version under which it last ran');

export const pointResultSchema = z.object({
  index: z.int(),
  label: z.string().optional().describe("Its name, such as a trade's id"),
  parameters: fields.describe('The swept values, by path'),
  model: typedSection,
  contract: typedSection,
  estimator: typedSection,
  simulation: fields,
  runs: z.int().describe('Runs that gave an estimate'),
  failed: z.int(),
  reused: z.int(),
  mean: maybe,
  variance: maybe.describe('Sample variance across runs'),
  stdError: maybe,
  interval: interval.describe("Student's 95% interval of the mean, widened by the discretisation bias"),
  discretisationBias: maybe.describe('Estimated size; 0 if exact, null if unknown'),
  cv: maybe,
  relativeError: maybe,
  probability: z.object({ mean: maybe, cv: maybe }),
  cpuSeconds: z.object({ total: z.number(), mean: maybe, median: maybe, p95: maybe }),
  pathSteps: maybe,
  workVariance: maybe,
  reference: z
    .object({ price: z.number(), method: z.string(), bias: maybe, z: maybe, rmse: maybe, coverage: maybe })
    .nullable(),
  warnings: z.array(warningSchema),
});
export type PointResult = z.infer<typeof pointResultSchema>;

export const totalSchema = z
  .object({ parameters: fields.describe('The swept values of the other axes, by path') })
  .extend(pointResultSchema.pick({ mean: true, stdError: true, interval: true, warnings: true }).shape);
/** The sum of a book's prices. */
export type Total = z.infer<typeof totalSchema>;

export const experimentResultSchema = z.object({
  id: z.string(),
  name: z.string(),
  status: statusSchema,
  engine: experimentEngineSchema,
  createdAt: z.string(),
  wallSeconds: maybe,
  spec: fields.describe('As submitted, with overrides applied'),
  points: z.array(pointResultSchema),
  totals: z.array(totalSchema).optional().describe('If there is a book: one for each combination of the other axes'),
});
export type ExperimentResult = z.infer<typeof experimentResultSchema>;

export const runResultSchema = z.object({
  point: z.int(),
  run: z.int(),
  seed: z.int(),
  estimate: maybe.describe('null if the run failed'),
  stdError: maybe,
  interval,
  discretisationBias: maybe,
  probability: maybe,
  pathSteps: maybe,
  cpuSeconds: maybe,
  worker: z.string().nullable(),
  diagnostics: fields,
  warnings: z.array(warningSchema),
  error: z.string().nullable().describe('Why the run failed'),
  engine: z.string().describe('The engine version that computed it'),
});
export type RunResult = z.infer<typeof runResultSchema>;
