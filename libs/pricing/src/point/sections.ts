// Reads each section of a point on its own.
import type { z } from 'zod';
import type { PointIssue } from '../errors';
import { isRecord, readFields } from '../read-fields';
import { labelSchema, splitLabel, type Labelled } from './labels';
import { onceIfShared } from './shared';

export type Spec = Record<string, unknown>;

/** A valid section, with the definition that its `type` names. */
export interface Section<Definition> extends Labelled {
  definition: Definition;
  spec: Spec;
}

export function within(section: string, issues: PointIssue[] = []): PointIssue[] {
  return issues.map(({ path, message }) => ({ path: [section, ...path], message }));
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
  const { label, fields } = splitLabel(value as Spec, definition.schema);
  const labelled = label === undefined ? undefined : readFields(name, labelSchema, { label }, issues);
  const spec = onceIfShared(value as Spec, definition, () => readFields(name, definition.schema, fields, issues));
  return spec && { definition, spec, ...labelled };
}
