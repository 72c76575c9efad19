import { formatCount } from '@tailrun/documents';
import { POINT_LIMITS } from '@tailrun/pricing';
import { z } from 'zod';
import { LIMITS } from '../limits';
import type { RunsSpec } from '../statistics/waves';
import type { Errors } from './errors';
import { asList, deepestAt, toValue, type MapNode, type Node } from './node';
import { normalise } from './normalise';
import { shapeOf } from './shape';

function whole(min: number, max: number): z.ZodInt {
  const error = `Expected a whole number from ${formatCount(min)} to ${formatCount(max)}, which is the limit.`;
  return z.int({ error }).min(min, error).max(max, error);
}

function text(maxLength: number): z.ZodString {
  const tooLong = `The text is longer than the limit of ${formatCount(maxLength)} characters.`;
  return z
    .string('Expected text.')
    .trim()
    .min(1, 'The text is empty. Write some, or leave it out.')
    .max(maxLength, tooLong);
}

const shareError = 'Expected a share between 0 and 1, such as 0.01 or 1%.';
const runCount = whole(1, LIMITS.runsPerPoint);
const precisionTarget = z.strictObject({
  relativeError: z
    .number(shareError)
    .gt(0, shareError)
    .lt(1, shareError)
    .meta({ percent: true, description: 'The standard error to reach, as a share of the mean' }),
  min: whole(2, LIMITS.runsPerPoint).optional().describe('Runs in the first wave (default 10)'),
  max: whole(2, LIMITS.runsPerPoint).optional().describe('Runs at which to give up (default 1000)'),
  output: text(POINT_LIMITS.outputName).optional().describe('The output that is to reach it, in place of the price'),
});

const timeoutError = `Expected seconds above 0 and up to the limit of ${formatCount(LIMITS.timeoutSeconds)}.`;

/** All that an experiment holds besides its points. */
export const settingsSchema = z.strictObject({
  name: text(LIMITS.nameLength).optional().describe("Default: the file's name"),
  description: text(LIMITS.descriptionLength).optional(),
  tags: z
    .array(text(LIMITS.nameLength))
    .max(LIMITS.tags, `There are more tags than the limit of ${LIMITS.tags}.`)
    .default([]),
  runs: z.union([runCount, precisionTarget]).default(50).describe('Runs of each point, or a precision to reach'),
  seed: whole(0, Number.MAX_SAFE_INTEGER).default(1),
  commonRandomNumbers: z.boolean().default(false).describe('Give run i the same seed at every point'),
  priority: whole(-LIMITS.priority, LIMITS.priority).default(0).describe('Higher goes first'),
  timeoutSeconds: z
    .number()
    .gt(0, timeoutError)
    .max(LIMITS.timeoutSeconds, timeoutError)
    .default(3600)
    .describe('For one run'),
});

export const SETTINGS = Object.keys(settingsSchema.shape);

export type Settings = Omit<z.infer<typeof settingsSchema>, 'runs'> & { runs: RunsSpec };

const countedSettings = settingsSchema.extend({ runs: runCount.default(50) });
const targetedSettings = settingsSchema.extend({ runs: precisionTarget });

/** The settings, if they are sound, and their clean form for the spec. */
export function readSettings(written: MapNode, errors: Errors): { settings?: Settings; clean: MapNode } {
  const fields = new Map(written.fields);
  const tags = fields.get('tags');
  if (tags) fields.set('tags', asList(tags, LIMITS.tags));
  const clean = normalise({ ...written, fields }, shapeOf(settingsSchema), [], errors) as MapNode;

  // Choosing the form of `runs` here gives errors about that form, where a union could only say that neither fits.
  const schema = clean.fields.get('runs')?.kind === 'map' ? targetedSettings : countedSettings;
  const { data, error } = schema.safeParse(toValue(clean));
  const reported = new Set<Node>();
  for (const issue of error?.issues ?? []) {
    const path = issue.path.map(String);
    const node = deepestAt(clean, path);
    if (node.kind !== 'refused' && !reported.has(node)) errors.add(node.place, path, issue.message);
    reported.add(node);
  }
  if (!data) return { clean };

  const runs = typeof data.runs === 'number' ? data.runs : withDefaultBounds(data.runs);
  if (typeof runs === 'object' && runs.min > runs.max) {
    const message = `min (${runs.min}) is above max (${runs.max}). Swap them, or raise max.`;
    errors.add(deepestAt(clean, ['runs', 'min']).place, ['runs', 'min'], message);
  }
  return { settings: { ...data, tags: [...new Set(data.tags)], runs }, clean };
}

function withDefaultBounds({ min, max, ...aim }: z.infer<typeof precisionTarget>): RunsSpec {
  return { ...aim, min: min ?? Math.min(10, max ?? 10), max: max ?? Math.max(1000, min ?? 0) };
}
