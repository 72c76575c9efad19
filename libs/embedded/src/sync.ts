import { readdirSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';

/** More than Node has threads for, and far fewer than a process may have files open. */
const SYNCS_AT_ONCE = 16;

/** Windows syncs only what is open for writing, which a folder cannot be. */
export async function sync(path: string): Promise<void> {
  const isFolder = statSync(path).isDirectory();
  if (isFolder && process.platform === 'win32') return;
  const file = await open(path, isFolder ? 'r' : 'r+');
  await file.sync().finally(() => file.close());
}

/** Puts a folder and all below it on the disk. Syncs that overlap can share a commit of the file system's journal. */
export async function syncTree(folder: string): Promise<void> {
  const entries = ['.', ...readdirSync(folder, { recursive: true, encoding: 'utf8' })].values();
  const syncSome = async (): Promise<void> => {
    for (const entry of entries) await sync(join(folder, entry));
  };
  await Promise.all(Array.from({ length: SYNCS_AT_ONCE }, syncSome));
}
