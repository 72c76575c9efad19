import { z } from 'zod';

export const pluginIdentitySchema = z.object({
  type: z.string(),
  hash: z.string(),
  section: z.enum(['model', 'estimator']).optional().describe('Left out for a contract'),
});
export type PluginIdentity = z.infer<typeof pluginIdentitySchema>;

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
  state: z.enum(['ready', 'draining', 'incompatible']),
  reason: z.string().nullable().describe('Why the worker takes no runs, or only some'),
});
export type WorkerInfo = z.infer<typeof workerInfoSchema>;
