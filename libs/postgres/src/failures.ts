import pg from 'pg';

// Connection, rollback, resources, operator intervention, I/O, an idle transaction's timeout, and a lock's.
const TRANSIENT_SQLSTATE = /^(08|40|53|57|58|25P03|55P03)/;
const BROKEN_CONNECTION = /connection terminated|timeout exceeded|not queryable|already released|ECONN|EPIPE/i;
const NO_ROOM = /no space left on device|disk quota exceeded|not enough space on the disk/i;

const failuresToConnect = new WeakSet<Error>();

/** A connection was given up, since a new one may well work. */
export class ConnectionDropped extends Error {}

/** Whatever kept a connection from opening, such as a password that is being changed, is no fault of a statement. */
export function noteFailureToConnect(error: Error): void {
  failuresToConnect.add(error);
}

/** TypeORM wraps the driver's errors. */
function causeOf(error: unknown): unknown {
  return error instanceof Error && 'driverError' in error ? error.driverError : error;
}

function serverError(error: unknown): pg.DatabaseError | undefined {
  const cause = causeOf(error);
  if (cause instanceof ConnectionDropped) return serverError(cause.cause);
  return cause instanceof pg.DatabaseError ? cause : undefined;
}

export function sqlState(error: unknown): string | undefined {
  return serverError(error)?.code;
}

/** Whether the same statement may succeed once Postgres is back. */
export function isOutage(error: unknown): boolean {
  const cause = causeOf(error);
  if (!(cause instanceof Error)) return false;
  if (cause instanceof ConnectionDropped || failuresToConnect.has(cause)) return true;
  if (cause instanceof pg.DatabaseError) {
    return TRANSIENT_SQLSTATE.test(cause.code ?? '') || isReadOnly(cause) || isDiskFull(cause);
  }
  return 'syscall' in cause || BROKEN_CONNECTION.test(cause.message);
}

/** Whether the server is a standby, or has been made read-only. */
export function isReadOnly(error: unknown): boolean {
  const { code, routine } = serverError(error) ?? {};
  // A standby refuses an unlogged table as "not supported", when it plans the statement.
  return code === '25006' || (code === '0A000' && routine === 'get_relation_info');
}

/** Some of Postgres's writes report a full disk or an exhausted quota under a general code. */
export function isDiskFull(error: unknown): boolean {
  const { code = '', message = '' } = serverError(error) ?? {};
  return code === '53100' || (/^(53|58|XX)/.test(code) && NO_ROOM.test(message));
}
