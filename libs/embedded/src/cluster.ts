import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, chownSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { accountFor, spawnOptions } from './account';
import { createFolderAtomically } from './atomic-folder';
import { findProgram } from './binaries';
import { EmbeddedError } from './errors';

const USER = 'tailrun';

/** The files of a database cluster, all inside one folder. */
export function clusterFiles(cluster: string): Record<'data' | 'password' | 'log' | 'pidFile', string> {
  return {
    data: join(cluster, 'data'),
    password: join(cluster, 'password'),
    log: join(cluster, 'postgres.log'),
    pidFile: join(cluster, 'data', 'postmaster.pid'),
  };
}

export function clusterIn(home: string): string {
  return join(home, 'postgres');
}

export function connectionUrl(cluster: string, port: number): string {
  const password = readFileSync(clusterFiles(cluster).password, 'utf8').trim();
  return `postgres://${USER}:${password}@127.0.0.1:${port}/postgres?sslmode=disable`;
}

/** Creates an empty cluster with a random password, unless one is there. */
export async function createCluster(cluster: string, { durable = true } = {}): Promise<void> {
  if (existsSync(cluster)) return;
  await createFolderAtomically(cluster, async (draft) => {
    const { data, password } = clusterFiles(draft);
    const secret = randomBytes(24).toString('hex');
    chmodSync(draft, 0o711);
    mkdirSync(data, { mode: 0o700 });
    writeFileSync(password, secret, { mode: 0o600, flush: true });

    const account = accountFor(data);
    const passwordForInitdb = join(draft, 'initial-password');
    writeFileSync(passwordForInitdb, secret, { mode: 0o600 });
    if ('uid' in account) chownSync(passwordForInitdb, account.uid, account.gid);

    const options = [
      ...[`--username=${USER}`, '--pwfile=../initial-password', '--auth=scram-sha-256'],
      // The built-in locale sorts and folds case alike on every system, and needs none installed.
      ...['--encoding=UTF8', '--locale=C', '--locale-provider=builtin', '--builtin-locale=C.UTF-8'],
      ...(durable ? [] : ['--no-sync']),
    ];
    const initdb = spawn(await findProgram('initdb', account), options, {
      ...spawnOptions(data, account),
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    let complaint = '';
    initdb.stderr?.on('data', (chunk: Buffer) => (complaint += chunk.toString()));
    const [exitCode] = await once(initdb, 'close');
    if (exitCode !== 0) throw new EmbeddedError(`Could not create a database in ${cluster}:\n${complaint.trim()}`);
    rmSync(passwordForInitdb);
  });
}
