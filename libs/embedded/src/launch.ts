import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, closeSync, openSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { accountFor, giveToFolderOwner, spawnOptions } from './account';
import { findProgram } from './binaries';
import { renewClaim } from './claims';
import { clusterFiles } from './cluster';
import { freePort } from './free-port';
import { barUnclaimedServers, type Ownership } from './ownership';
import { lastPort, removeStalePidFile } from './postmaster';

export interface ServerOptions {
  /** Taken if it is free. */
  port?: number;
  settings?: Record<string, string | number>;
  /** The default on Windows, where Postgres refuses an administrator's rights and only pg_ctl can shed them. */
  throughPgCtl?: boolean;
  /** Hears, in words for the user, why the server cannot work for now. */
  onTrouble?(message: string): void;
  /** Called when a program of Postgres's has been set going, so that the caller can use the wait. */
  onLaunch?(): void;
}

export const PATIENCE_MS = 300_000;
const LOG_LIMIT_BYTES = 1_000_000;
const SETTINGS = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  // Every command that runs at once brings its own pools.
  max_connections: 300,
  log_checkpoints: 'off',
  // Its launcher would only be one more process to start and stop.
  max_logical_replication_workers: 0,
};

/** Spawns the server, or a pg_ctl that ends when it is ready. Gives null if a successor has the data by now. */
export async function launch(
  cluster: string,
  { claim, lockFd }: Ownership,
  { port, settings, onLaunch, throughPgCtl = process.platform === 'win32' }: ServerOptions,
): Promise<ChildProcess | null> {
  const { data, log } = clusterFiles(cluster);
  const account = accountFor(data);
  const program = await findProgram(throughPgCtl ? 'pg_ctl' : 'postgres', account, dirname(cluster));
  const options = spawnOptions(data, account);
  const flags = Object.entries({
    ...SETTINGS,
    ...settings,
    // The working directory, by a name that needs no quoting, since pg_ctl hands the flags to a shell.
    data_directory: options.env.PGDATA === data ? '.' : options.env.PGDATA,
    port: await freePort(port ?? lastPort(cluster)),
  }).map(([name, value]) => `--${name}=${value}`);

  if (!renewClaim(claim)) return null;
  // Postgres refuses a folder that others may write to, which a copy or Kubernetes's fsGroup makes of it.
  if (statSync(data).mode & 0o027) chmodSync(data, 0o700);
  removeStalePidFile(cluster);
  barUnclaimedServers(cluster);

  const isLogFull = (statSync(log, { throwIfNoEntry: false })?.size ?? 0) > LOG_LIMIT_BYTES;
  const output = openSync(log, isLogFull ? 'w' : 'a', 0o600);
  giveToFolderOwner(log);
  // Detached, so that Ctrl-C in one terminal does not take the server from the other commands.
  const child = spawn(program, throughPgCtl ? pgCtlArguments(flags) : flags, {
    ...options,
    detached: true,
    stdio: ['ignore', output, output, lockFd],
  });
  closeSync(output);
  await once(child, 'spawn');
  child.unref();
  onLaunch?.();
  return child;
}

function pgCtlArguments(flags: string[]): string[] {
  const quoted = flags.map((flag) => `"${flag}"`);
  return ['start', '--wait', '--silent', `--timeout=${PATIENCE_MS / 1000}`, '-o', quoted.join(' ')];
}
