// A lock of the kernel's on an open file. A child that inherits the descriptor shares the lock, which lasts until the
// last such process has ended, however it ends. Namespaces do not hide it, and NFS passes it on to its server.
import { spawnSync } from 'node:child_process';
import { closeSync, constants, fstatSync, openSync, statfsSync, statSync } from 'node:fs';
import { delimiter } from 'node:path';
import { giveToFolderOwner } from './account';
import { thisKernel } from './place';

export interface FileLock {
  fd: number;
  /** Locks of equal scope are sure to exclude each other. null where the system gave no lock. */
  scope: string | null;
}

/** Node does not export these: O_EXLOCK | O_NONBLOCK on macOS, and libuv's UV_FS_O_EXLOCK on Windows. */
const LOCK_ON_OPEN: Partial<Record<NodeJS.Platform, number>> = { darwin: 0x20 | 0x4, win32: 0x10000000 };

/** The types, from statfs(2), of ext2 to ext4, XFS, Btrfs, ZFS, F2FS, tmpfs and overlayfs. */
const LOCAL_FILE_SYSTEMS = [0xef53, 0x58465342, 0x9123683e, 0x2fc12fc1, 0xf2f52010, 0x01021994, 0x794c7630];

/** Whether a lock of this scope is on a disk of its machine's own. */
export function isLocalScope(scope?: string | null): boolean {
  return scope?.startsWith('local:') ?? false;
}

/** Does not wait: gives null if another holds the lock. Closing `fd` lets go of it. */
export function tryLock(file: string): FileLock | null {
  const { fd, outcome } = openAndLock(file);
  // A lock on a file that has since been moved or deleted guards nothing.
  if (outcome === 'busy' || fstatSync(fd).ino !== statSync(file, { throwIfNoEntry: false })?.ino) {
    if (fd >= 0) closeSync(fd);
    return null;
  }
  giveToFolderOwner(file);
  return { fd, scope: outcome === 'locked' ? scopeOf(file) : null };
}

function openAndLock(file: string): { fd: number; outcome: 'locked' | 'busy' | 'unsupported' } {
  const open = (flags = 0): number => openSync(file, constants.O_RDWR | constants.O_CREAT | flags, 0o600);
  if (process.platform in LOCK_ON_OPEN) {
    try {
      return { fd: open(LOCK_ON_OPEN[process.platform]), outcome: 'locked' };
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EAGAIN' || code === 'EBUSY') return { fd: -1, outcome: 'busy' };
      return { fd: open(), outcome: 'unsupported' };
    }
  }
  // Node has no flock(2). The lock that flock(1) takes on our descriptor stays when that program ends.
  const fd = open();
  const { status, stderr } = spawnSync('flock', ['-xn', '0'], {
    stdio: [fd, 'ignore', 'pipe'],
    env: { PATH: ['/usr/bin', '/bin', process.env.PATH].filter(Boolean).join(delimiter) },
  });
  if (status === 0) return { fd, outcome: 'locked' };
  return { fd, outcome: status === 1 && stderr.length === 0 ? 'busy' : 'unsupported' };
}

/** A network file system may keep its locks to one mount, or drop those of a machine that has gone quiet. */
function scopeOf(file: string): string {
  const { dev, ino } = statSync(file, { bigint: true });
  const isLocal = process.platform === 'linux' && LOCAL_FILE_SYSTEMS.includes(statfsSync(file).type >>> 0);
  return isLocal ? `local:${ino}` : `${thisKernel()}:${dev}:${ino}`;
}
