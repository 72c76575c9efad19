import { existsSync, realpathSync, statfsSync, statSync } from 'node:fs';
import { constants } from 'node:os';
import { dirname } from 'node:path';

/** Postgres's log grows by files of 16 MB, and it deletes one that it could not fill. */
export const ROOM_TO_START_BYTES = 32e6;

/** By its errno or, from Postgres, by its words. A quota counts too, though the disk then shows free space. */
export function isOutOfRoom(error: unknown): boolean {
  const { errno = 0, message = '' } = error as NodeJS.ErrnoException;
  const { ENOSPC, EDQUOT } = constants.errno;
  return [ENOSPC, EDQUOT].includes(-errno) || /no space left on device|quota exceeded/i.test(message);
}

export function hasLessRoomThan(bytes: number, folder: string): boolean {
  try {
    const { blocks, bavail, bsize, files, ffree } = statfsSync(folder);
    // Some file systems count no blocks or no inodes, and give 0 for both the total and the rest.
    return (blocks > 0 && bavail * bsize < bytes) || (files > 0 && ffree === 0);
  } catch {
    return false;
  }
}

export function describeFullDisk(folder: string): string {
  const state = hasLessRoomThan(ROOM_TO_START_BYTES, nearestExisting(folder)) ? 'is full' : 'is full or over quota';
  return `The disk ${mountPointOf(folder)}, which holds ${folder}, ${state}.`;
}

function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

function mountPointOf(path: string): string {
  let folder = realpathSync(nearestExisting(path));
  while (dirname(folder) !== folder && statSync(dirname(folder)).dev === statSync(folder).dev) folder = dirname(folder);
  return folder;
}
