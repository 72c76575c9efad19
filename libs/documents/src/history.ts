import { z } from 'zod';
import { pointResultSchema, warningSchema } from './result';

export const historyPointSchema = pointResultSchema.extend({
  experiment: z.object({ id: z.string(), name: z.string(), tags: z.array(z.string()), createdAt: z.string() }),
});
export type HistoryPoint = z.infer<typeof historyPointSchema>;

const uncertainSchema = z.object({ value: z.number(), interval: z.tuple([z.number(), z.number()]) }).nullable();
/** A figure with its own 95% interval. */
export type Uncertain = z.infer<typeof uncertainSchema>;

const comparisonEntrySchema = z.object({
  point: historyPointSchema,
  cv: uncertainSchema,
  varianceRatio: uncertainSchema.describe("The baseline's variance over this one's"),
  speedUp: uncertainSchema.describe("The baseline's CPU time over this one's, at equal error"),
  difference: z
    .object({
      value: z.number(),
      stdError: z.number(),
      pValue: z.number(),
      paired: z.boolean(),
      significant: z.boolean(),
    })
    .nullable()
    .describe("This mean less the baseline's. null unless both intervals are to be trusted"),
  doubts: z.array(z.string()).optional().describe("The codes of the warnings that put this point's interval in doubt"),
});
export type ComparisonEntry = z.infer<typeof comparisonEntrySchema>;

const groupSchema = z.object({
  model: pointResultSchema.shape.model,
  contract: pointResultSchema.shape.contract,
  risk: pointResultSchema.shape.risk.describe('If it sets the group apart'),
  baseline: z.string().describe("The name of the baseline's estimator"),
  baselineNote: z.string().optional().describe('Why the baseline is not the usual one'),
  entries: z.array(comparisonEntrySchema).describe('The first is the baseline'),
  warnings: z.array(warningSchema).optional().describe('What to know before trusting its speed-ups'),
});

export const comparisonSchema = z.object({
  groups: z.array(groupSchema),
  outputGroups: z
    .array(groupSchema.extend({ output: z.string() }))
    .optional()
    .describe('The same for each output that several points of a group have'),
});
export type Comparison = z.infer<typeof comparisonSchema>;

export type ComparisonGroup = z.infer<typeof groupSchema> & { output?: string };
