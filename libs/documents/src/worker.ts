import { z } from 'zod';

export const pluginIdentitySchema = z.object({
  type: z.string(),
  hash: z.string(),
  section: z.enum(['model', 'estimator']).optional().describe('Left out for a contract'),
});
export type PluginIdentity = z.infer<typeof pluginIdentitySchema>;

const activitySchema = z.object({
  experiment: z.object({ id: z.string(), name: z.string() }),
  cores: z.int().describe('The cores that are on this experiment'),
  point: z.int().describe('Of the oldest run in progress on those cores'),
  run: z.int().nullable().describe("That run's index, or null for the point's reference price"),
  seconds: z.number().describe('For how long that run had gone on at `seenAt`'),
});
/** What a worker is computing for one experiment. */
export type Activity = z.infer<typeof activitySchema>;

export const workerInfoSchema = z.object({
  id: z.string(),
  host: z.string(),
  cores: z.int(),
  busyCores: z.int(),
  engine: z.string(),
  plugins: z.array(pluginIdentitySchema),
  startedAt: z.string(),
  seenAt: z.string(),
  runsDone: z.int(),
  state: z.enum(['ready', 'draining', 'incompatible', 'lost']).describe('Lost workers are listed only on request'),
  reason: z.string().nullable().describe('Why the worker takes no runs, or only some'),
  processor: z.string().nullable().describe('Its kind of processor'),
  activity: z.array(activitySchema).describe('What it was computing at `seenAt`'),
});
export type WorkerInfo = z.infer<typeof workerInfoSchema>;
