import { constants } from 'node:os';
import { dirname } from 'node:path';
import { describeFullDisk, isOutOfRoom } from './disk';

/** The embedded Postgres cannot be used. The message names the cause and holds no secret. */
export class EmbeddedError extends Error {}

export class FullDiskError extends EmbeddedError {
  constructor(folder: string) {
    super(`${describeFullDisk(folder)} Make room there and try again. Nothing that was stored is lost.`);
  }
}

/** Another machine or container holds the data. */
export class InUseError extends EmbeddedError {
  override readonly name = 'InUseError';
}

/** The file is not a whole backup. */
export class BadBackupError extends Error {}

/** Puts an error of the system's into words for the user. */
export function explain(error: Error, cluster: string): EmbeddedError {
  if (error instanceof EmbeddedError) return error;
  if (isOutOfRoom(error)) return new FullDiskError(cluster);
  return new EmbeddedError(
    `Cannot keep data in ${dirname(cluster)} (${error.message}). TAILRUN_HOME sets another folder.`,
  );
}

/** ESTALE is how NFS says that another machine has deleted a file. */
export function isMissing(error: unknown): boolean {
  const { code, errno } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' || errno === -constants.errno.ESTALE;
}
