/** The embedded Postgres cannot be used. The message names the cause and holds no secret. */
export class EmbeddedError extends Error {}

/** The file is not a whole backup. */
export class BadBackupError extends Error {}
