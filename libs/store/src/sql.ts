import type { EntityManager } from 'typeorm';

/** Where an operation runs: `dataSource.manager`, or the manager of a transaction. */
export type Sql = EntityManager;

/** The advisory lock of the transaction that dispatches. */
export const DISPATCH_LOCK = 7600_002;

/** Selecting these makes Postgres end the transaction, and free its locks, if its client freezes or is cut off. */
export const LOCK_HOLDER_TIMEOUTS = `set_config('idle_in_transaction_session_timeout', '15s', true),
  CASE WHEN version() LIKE '%linux%' THEN set_config('tcp_user_timeout', '15s', true) END`;

// An escaped backslash is matched too, so that the text after it is not taken for an escape.
const UNSTORABLE_ESCAPE = /\\(?:\\|u0000|ud[89a-f][0-9a-f]{2})/g;

/** JSON that Postgres accepts: NUL and lone surrogates, which a plug-in's message may hold, become U+FFFD. */
export function toJson(value: unknown): string {
  return JSON.stringify(value).replace(UNSTORABLE_ESCAPE, (escape) => (escape === '\\\\' ? escape : '\\ufffd'));
}
