import { z } from 'zod';
import { experimentInfoSchema } from './experiment';

export const listedExperimentSchema = experimentInfoSchema.extend({
  bytes: z.int().describe('About how much disk it takes'),
});
export type ListedExperiment = z.infer<typeof listedExperimentSchema>;

export const storageSchema = z.object({
  experiments: z.int(),
  runs: z.int(),
  bytes: z.int().describe("The size on disk of tailrun's tables and their indexes"),
});
export type Storage = z.infer<typeof storageSchema>;

export const deletionSchema = z.object({
  experiments: z.array(listedExperimentSchema).describe('As they were before they were deleted'),
  namesakes: z
    .array(z.object({ name: z.string(), count: z.int() }))
    .describe('For each that was given by its name, how many older experiments still have that name'),
});
export type Deletion = z.infer<typeof deletionSchema>;

export const pruningSchema = z.object({
  experiments: z.array(listedExperimentSchema).describe('Those that have gone, or would go, newest first'),
  deleted: z.boolean(),
  spared: z.int().describe('How many match, but stay because they are queued or running'),
});
export type Pruning = z.infer<typeof pruningSchema>;
