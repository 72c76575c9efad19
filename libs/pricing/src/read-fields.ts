// Reads a mapping by its schema, and says what is wrong with it in plain words.
import type { z } from 'zod';
import type { PointIssue } from './errors';

export function isRecord(value: unknown): value is Record<string, unknown> {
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
  issues.push(...result.error.issues.flatMap((issue) => explain(issue, [name])));
  return undefined;
}

/** A list or mapping that fits no form of a field was meant as the form of its kind, whose faults say more. */
function explain(issue: z.core.$ZodIssue, parent: PointIssue['path']): PointIssue[] {
  const path = [...parent, ...(issue.path as PointIssue['path'])];
  const forms = issue.code === 'invalid_union' ? issue.errors : [];
  const meant = forms.find((faults) => faults.some((fault) => fault.path.length > 0));
  return meant ? meant.flatMap((fault) => explain(fault, path)) : [{ path, message: issue.message }];
}
