import { z } from 'zod';
import { experimentEngineSchema, statusSchema, warningSchema } from './result';
import { pluginIdentitySchema } from './worker';

const progressSchema = z.object({ total: z.int(), done: z.int(), failed: z.int() });
/** Counts of runs. `done` counts those that gave an estimate, so `done + failed` reaches `total`. */
export type Progress = z.infer<typeof progressSchema>;

export const experimentInfoSchema = z.object({
  id: z.string(),
  name: z.string(),
  tags: z.array(z.string()),
  status: statusSchema,
  engine: experimentEngineSchema,
  priority: z.int(),
  createdAt: z.string(),
  wallSeconds: z.number().nullable(),
  pointCount: z.int(),
  progress: progressSchema,
  secondsLeft: z.number().nullable(),
  notices: z.array(warningSchema).describe('Why the experiment is not advancing, such as that no worker is there'),
});
export type ExperimentInfo = z.infer<typeof experimentInfoSchema>;

export const experimentDetailSchema = experimentInfoSchema.extend({ spec: z.record(z.string(), z.unknown()) });
export type ExperimentDetail = z.infer<typeof experimentDetailSchema>;

export const submittedSchema = experimentDetailSchema.extend({
  warnings: z.array(warningSchema).describe('About the input, such as a rate that seems to lack its % sign'),
});
export type Submitted = z.infer<typeof submittedSchema>;

export const experimentCheckSchema = z.object({
  points: z.int(),
  runs: z.int(),
  cpuSeconds: z.number().describe('A rough guess'),
  plugins: z.array(pluginIdentitySchema).describe('The plug-ins that would price it'),
  warnings: z.array(warningSchema),
});
export type ExperimentCheck = z.infer<typeof experimentCheckSchema>;

export const replaySchema = z.object({
  point: z.int(),
  run: z.int(),
  seed: z.int(),
  stored: z.number(),
  recomputed: z.number(),
  identical: z.boolean(),
});
export type Replay = z.infer<typeof replaySchema>;

export const exampleSchema = z.object({
  name: z.string(),
  description: z.string(),
  text: z.string(),
  book: z.object({ name: z.string(), text: z.string() }).optional().describe('The CSV file that it names'),
});
export type Example = z.infer<typeof exampleSchema>;
