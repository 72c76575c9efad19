// Reads each section of a point on its own.
import type { z } from 'zod';
import type { PointIssue } from '../errors';

export type Spec = Record<string, unknown>;

/** A valid section, with the definition that its `type` names. */
export interface Section<Definition> {
  definition: Definition;
  spec: Spec;
}

export function within(section: string, issues: PointIssue[] = []): PointIssue[] {
  return issues.map(({ path, message }) => ({ path: [section, ...path], message }));
}

export function isRecord(value: unknown): value is Spec {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function plainMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'is required';
  if (issue.code === 'too_small' && issue.origin !== 'array') {
    return `must be ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}, not ${issue.input}`;
  }
  if (issue.code === 'too_big' && issue.origin !== 'array') {
    return `must be ${issue.inclusive ? 'at most' : 'below'} ${issue.maximum}, not ${issue.input}`;
  }
  if (issue.code === 'too_small') return 'must not be empty';
  if (issue.code === 'too_big') return `is longer than the limit of ${issue.maximum} values`;
  return undefined;
}

/** Returns the parsed fields, or adds what is wrong with them to `issues`. */
export function readFields<Schema extends z.ZodObject>(
  name: string,
  schema: Schema,
  value: unknown,
  issues: PointIssue[],
): z.output<Schema> | undefined {
  const result = schema.safeParse(value, { error: plainMessage });
  if (result.success) return result.data;
  for (const { path, message } of result.error.issues)
    issues.push({ path: [name, ...(path as PointIssue['path'])], message });
  return undefined;
}

export function readSection<Definition extends { schema: z.ZodObject }>(
  name: string,
  definitions: ReadonlyMap<string, Definition>,
  value: unknown,
  issues: PointIssue[],
): Section<Definition> | undefined {
  const definition = isRecord(value) ? definitions.get(value.type as string) : undefined;
  if (!definition) {
    const types = [...definitions.keys()].join(', ');
    issues.push(
      isRecord(value)
        ? { path: [name, 'type'], message: `must be one of ${types}` }
        : { path: [name], message: `is required, as a mapping whose type is one of ${types}` },
    );
    return undefined;
  }
  const spec = readFields(name, definition.schema, value, issues);
  return spec && { definition, spec };
}
