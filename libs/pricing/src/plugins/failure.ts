// Words for what went wrong in a user's own function.
import type { PointIssue } from '../errors';

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** A value that is not what was wanted. */
export function describe(value: unknown): string {
  if (value instanceof Promise) return 'a promise';
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'number' || value === undefined || value === null
    ? String(value)
    : `a value of type ${typeof value}`;
}

/** Calls a plug-in's `check`, which returns a message for parameters that it refuses. */
export function ownCheck({ type }: { type: string }, check: () => unknown): PointIssue[] {
  try {
    const message = check();
    return typeof message === 'string' && message !== '' ? [{ path: [], message }] : [];
  } catch (error) {
    return [{ path: [], message: `the check of ${type} threw: ${messageOf(error)}` }];
  }
}
