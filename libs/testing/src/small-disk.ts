import { execFileSync, spawnSync } from 'node:child_process';
import { statfsSync } from 'node:fs';
import { atExit, temporaryFolder } from './cleanup';

export interface SmallDisk {
  folder: string;
  /** Leaves no room for any file to grow. */
  fill(): void;
  makeRoom(): void;
}

/** Mounting takes Linux and root. */
export const canMount = process.platform === 'linux' && process.getuid?.() === 0;

const ROOM = '4g';
const FILL_ATTEMPTS = 100;

/** A file system of its own, in memory, which lasts until this process ends. */
export function mountSmallDisk(): SmallDisk {
  const folder = temporaryFolder();
  execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${ROOM},mode=755`, 'tmpfs', folder]);
  atExit(() => spawnSync('umount', ['--lazy', folder]));
  const resize = (size: string | number): boolean =>
    spawnSync('mount', ['-o', `remount,size=${size}`, folder]).status === 0;
  return {
    folder,
    fill() {
      // It cannot shrink below what it holds, which may have grown since it was measured.
      for (let attempt = 0; attempt < FILL_ATTEMPTS; attempt++) {
        const { blocks, bfree, bsize } = statfsSync(folder);
        if (resize((blocks - bfree) * bsize)) return;
      }
      throw new Error(`Could not fill ${folder}`);
    },
    makeRoom: () => void resize(ROOM),
  };
}
