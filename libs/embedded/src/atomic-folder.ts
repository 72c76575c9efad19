import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isRunning } from './processes';

/** Lends out an empty folder beside `folder`, and removes whatever is left of it afterwards. */
export async function withDraftOf(folder: string, use: (draft: string) => void | Promise<void>): Promise<void> {
  const parent = dirname(folder);
  const prefix = `${basename(folder)}.draft-`;
  mkdirSync(parent, { recursive: true });
  for (const entry of readdirSync(parent)) {
    const isAbandoned = entry.startsWith(prefix) && !isRunning(parseInt(entry.slice(prefix.length)));
    if (isAbandoned) remove(join(parent, entry));
  }
  const draft = mkdtempSync(join(parent, `${prefix}${process.pid}-`));
  try {
    await use(draft);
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

function remove(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}
