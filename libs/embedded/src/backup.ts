import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import pg from 'pg';
import { withDraftOf } from './atomic-folder';
import { clusterFiles, clusterIn } from './cluster';
import { BadBackupError, EmbeddedError } from './errors';
import { joinEmbeddedPostgres, stopIfUnused } from './join';
import { refusal, takeOwnership } from './ownership';
import { ensureServer, stopServer } from './server';

/** What a server rebuilds for itself, and what would mislead it in a copy. */
const TRANSIENT = /^(postmaster\.(pid|opts)|pg_internal\.init|pgsql_tmp|in-use\.conf)/;

export function hasEmbeddedData(home: string): boolean {
  return existsSync(clusterIn(home));
}

/** Writes a gzipped tar of the data under `home`. Other commands may go on writing meanwhile. */
export async function backUp(home: string, file: string): Promise<void> {
  const tar = await import('tar');
  const cluster = clusterIn(resolve(home));
  await withDraftOf(cluster, async (copy) => {
    const postgres = await joinEmbeddedPostgres(home);
    try {
      await copyWhileRunning(postgres.url, clusterFiles(cluster).data, clusterFiles(copy).data);
    } finally {
      await postgres.leave();
    }
    copyFileSync(clusterFiles(cluster).password, clusterFiles(copy).password);
    // An earlier backup under the same name survives until this one is whole.
    await withDraftOf(resolve(file), async (draft) => {
      const archive = join(draft, 'backup');
      await tar.create({ file: archive, cwd: copy, gzip: true, portable: true, mode: 0o600 }, ['password', 'data']);
      renameSync(archive, file);
    });
  });
}

/** Puts a backup in place of the data under `home`, and gives the folder where any earlier data now lies. */
export async function restore(home: string, file: string): Promise<string | null> {
  const cluster = clusterIn(resolve(home));
  const setAside = hasEmbeddedData(home) ? `${cluster}.replaced-${new Date().toISOString().replace(/\D/g, '')}` : null;
  await withDraftOf(cluster, async (draft) => {
    await unpack(file, draft);
    // Starting it replays the backup's log, and proves it sound before anything is replaced.
    await ensureServer(draft);
    await stopServer(draft);
    if (!(await stopIfUnused(home))) {
      throw new EmbeddedError(`Another tailrun command is using ${home}. End it, and restore again.`);
    }
    if (setAside) await moveAside(cluster, setAside);
    renameSync(draft, cluster);
  });
  return setAside;
}

async function moveAside(cluster: string, to: string): Promise<void> {
  const ownership = await takeOwnership(cluster);
  if ('holders' in ownership) throw refusal(cluster, ownership);
  // Windows moves no folder that has an open file. That also keeps it from moving a server's.
  if (process.platform === 'win32') ownership.close();
  try {
    renameSync(cluster, to);
    rmSync(clusterFiles(to).claims, { recursive: true });
  } finally {
    if (process.platform !== 'win32') ownership.close();
  }
}

async function unpack(file: string, cluster: string): Promise<void> {
  const tar = await import('tar');
  const { data, password } = clusterFiles(cluster);
  await tar.extract({ file, cwd: cluster, strict: true, preserveOwner: false }).catch((error: Error) => {
    throw new BadBackupError(`Cannot read ${file} as a backup: ${error.message}`);
  });
  if (!existsSync(password) || !existsSync(join(data, 'backup_label'))) {
    throw new BadBackupError(`${file} was not written by tailrun backup`);
  }
  chmodSync(password, 0o600);
  chmodSync(cluster, 0o711);
  chmodSync(data, 0o700);
}

/** Postgres's low-level base backup: copy the files as they change, then the log that makes them consistent. */
async function copyWhileRunning(url: string, from: string, to: string): Promise<void> {
  const session = new pg.Client({ connectionString: url }).on('error', () => {});
  await session.connect();
  try {
    // The slot keeps the log from being recycled until this session ends.
    await session.query('SELECT pg_create_physical_replication_slot($1, true, true)', [`backup_${process.pid}`]);
    await session.query("SELECT pg_backup_start('tailrun', true)");
    copyChangingFolder(from, to, (name) => name !== 'pg_wal' && name !== 'pg_replslot');
    const { rows } = await session.query<{ labelfile: string }>('SELECT labelfile FROM pg_backup_stop(false)');
    copyChangingFolder(join(from, 'pg_wal'), join(to, 'pg_wal'));
    mkdirSync(join(to, 'pg_replslot'));
    writeFileSync(join(to, 'backup_label'), rows[0].labelfile);
  } finally {
    await session.end();
  }
}

function copyChangingFolder(from: string, to: string, isWanted = (_name: string): boolean => true): void {
  mkdirSync(to);
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    if (TRANSIENT.test(entry.name) || !isWanted(entry.name)) continue;
    try {
      (entry.isDirectory() ? copyChangingFolder : copyFileSync)(join(from, entry.name), join(to, entry.name));
    } catch (error) {
      // The log replays the removal of a file that vanished under us.
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    }
  }
}
