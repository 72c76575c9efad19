import type { EntityManager } from 'typeorm';

/** Where an operation runs: `dataSource.manager`, or the manager of a transaction. */
export type Sql = EntityManager;

// An escaped backslash is matched too, so that the text after it is not taken for an escape.
const UNSTORABLE_ESCAPE = /\\(?:\\|u0000|ud[89a-f][0-9a-f]{2})/g;

/** JSON that Postgres accepts: NUL and lone surrogates, which a plug-in's message may hold, become U+FFFD. */
export function toJson(value: unknown): string {
  return JSON.stringify(value).replace(UNSTORABLE_ESCAPE, (escape) => (escape === '\\\\' ? escape : '\\ufffd'));
}
