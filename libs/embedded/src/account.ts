import type { SpawnOptions } from 'node:child_process';
import { lchownSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The user that Postgres runs as. Empty means the caller. */
export type Account = { uid: number; gid: number } | Record<string, never>;

const NOBODY = { uid: 65534, gid: 65534 };

export function isRoot(): boolean {
  return process.geteuid?.() === 0;
}

/** Postgres refuses to run as root. Root therefore acts as the data's owner, first giving its own data to `nobody`. */
export function accountFor(dataFolder: string): Account {
  if (!isRoot()) return {};
  const { uid, gid } = statSync(dataFolder);
  if (uid !== 0) return { uid, gid };
  // The folder itself goes last, so that an interrupted hand-over is taken up again.
  for (const entry of [...readdirSync(dataFolder, { recursive: true, encoding: 'utf8' }), '.']) {
    lchownSync(join(dataFolder, entry), NOBODY.uid, NOBODY.gid);
  }
  return NOBODY;
}

/** What root creates among a user's data, as under sudo, must not lock that user out. */
export function giveToFolderOwner(path: string): void {
  if (!isRoot()) return;
  const { uid, gid } = statSync(dirname(path));
  if (uid !== 0) lchownSync(path, uid, gid);
}

/**
 * How to spawn a Postgres program on a data folder. The child enters the folder before it gives up root, and then
 * names it through /proc. So the folder may lie below one that only root can pass, such as /root.
 */
export function spawnOptions(dataFolder: string, account: Account): SpawnOptions & { env: NodeJS.ProcessEnv } {
  // pg_ctl finds Windows's shell by COMSPEC.
  const { PATH, SystemRoot, COMSPEC } = process.env;
  const PGDATA = isRoot() && process.platform === 'linux' ? '/proc/self/cwd' : dataFolder;
  // The caller's environment stays out: it holds secrets, and PG* or locale settings meant for another server.
  return {
    ...account,
    cwd: dataFolder,
    env: { PATH, SystemRoot, COMSPEC, PGDATA, LC_ALL: 'C', TZ: 'UTC' },
    windowsHide: true,
  };
}
