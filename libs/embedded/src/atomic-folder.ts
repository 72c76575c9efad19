import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { thisPlace } from './place';
import { isRunning } from './processes';

const DAY_MS = 86_400_000;

/** Lends out an empty folder beside `folder`, and removes whatever is left of it afterwards. */
export async function withDraftOf<Result>(folder: string, use: (draft: string) => Promise<Result>): Promise<Result> {
  const parent = dirname(folder);
  const prefix = `${basename(folder)}.draft-`;
  mkdirSync(parent, { recursive: true });
  for (const entry of readdirSync(parent)) {
    if (entry.startsWith(prefix)) removeIfAbandoned(join(parent, entry), entry.slice(prefix.length));
  }
  const draft = mkdtempSync(join(parent, `${prefix}${process.pid}-${thisPlace()}-`));
  try {
    return await use(draft);
  } finally {
    remove(draft);
  }
}

/** The folder appears whole or not at all. If several processes race to create it, the first to finish wins. */
export async function createFolderAtomically(
  folder: string,
  fill: (draft: string) => void | Promise<void>,
): Promise<void> {
  await withDraftOf(folder, async (draft) => {
    await fill(draft);
    try {
      renameSync(draft, folder);
    } catch (error) {
      if (!existsSync(folder)) throw error;
    }
  });
}

/** A process id from another machine or container says nothing, so such a draft is judged by its age. */
function removeIfAbandoned(draft: string, maker: string): void {
  const [pid, place] = maker.split('-');
  try {
    if (place === thisPlace() ? !isRunning(Number(pid)) : Date.now() - statSync(draft).mtimeMs > DAY_MS) remove(draft);
  } catch {
    // It has just gone, or is another user's.
  }
}

function remove(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}
