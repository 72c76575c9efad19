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

const againstReference = { method: z.string(), bias: maybe, z: maybe, rmse: maybe, coverage: maybe };

const outputSummarySchema = z.object({
  runs: z.int().describe('Runs that gave this output'),
  mean: maybe,
  variance: maybe,
  stdError: maybe,
  interval: interval.describe("Student's 95% interval of the mean"),
  cv: maybe,
  relativeError: maybe,
  reference: z.object({ value: z.number(), ...againstReference }).nullable(),
});
export type OutputSummary = z.infer<typeof outputSummarySchema>;

function outputsOf<Output extends z.ZodType>(output: Output): z.ZodOptional<z.ZodRecord<z.ZodString, Output>> {
  return z.record(z.string(), output).optional().describe('What was estimated beside the price, by name');
}

export const pointResultSchema = z.object({
  index: z.int(),
  label: z.string().optional().describe("Its name, such as a trade's id"),
  parameters: fields.describe('The swept values, by path'),
  model: typedSection,
  contract: typedSection,
  estimator: typedSection,
  simulation: fields,
  greeks: z.array(z.string()).optional(),
  risk: fields.optional(),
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
  cpuSeconds: z.object({
    total: z.number(),
    mean: maybe,
    median: maybe,
    p95: maybe,
    processors: z.array(z.string()).optional().describe('The kinds of processor that the runs were timed on, if known'),
  }),
  pathSteps: maybe,
  workVariance: maybe,
  reference: z.object({ price: z.number(), ...againstReference }).nullable(),
  outputs: outputsOf(outputSummarySchema),
  warnings: z.array(warningSchema),
});
export type PointResult = z.infer<typeof pointResultSchema>;

export const totalSchema = z
  .object({ parameters: fields.describe('The swept values of the other axes, by path') })
  .extend(pointResultSchema.pick({ mean: true, stdError: true, interval: true, warnings: true }).shape)
  .extend({ outputs: outputsOf(outputSummarySchema.pick({ mean: true, stdError: true, interval: true })) });
/** The sum of a book's prices, and of the outputs that add up. */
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
  outputs: outputsOf(z.object({ estimate: z.number(), stdError: maybe, interval })),
  pathSteps: maybe,
  cpuSeconds: maybe,
  worker: z.string().nullable(),
  diagnostics: fields,
  warnings: z.array(warningSchema),
  error: z.string().nullable().describe('Why the run failed'),
  engine: z.string().describe('The engine version that computed it'),
  processor: z.string().nullable().describe('The kind of processor that it was timed on, if known'),
});
export type RunResult = z.infer<typeof runResultSchema>;
