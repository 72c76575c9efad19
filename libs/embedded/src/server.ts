import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, rmSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { accountFor, spawnOptions } from './account';
import { findProgram } from './binaries';
import { clusterFiles, connectionUrl } from './cluster';
import { EmbeddedError } from './errors';
import { freePort } from './free-port';
import { isRunning } from './processes';

export interface Server {
  pid: number;
  port: number;
  url: string;
}

interface ServerOptions {
  /** Taken if it is free. */
  port?: number;
  settings?: Record<string, string | number>;
}

const POLL_MS = 15;
const PATIENCE_MS = 300_000;
const LAUNCH_ATTEMPTS = 6;
const LOG_LIMIT_BYTES = 1_000_000;
const SETTINGS = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  // Every command that runs at once brings its own pools.
  max_connections: 300,
  log_checkpoints: 'off',
};

/** What postmaster.pid says, if the process that it names is a living Postgres. */
export function livePostmaster(cluster: string): { pid: number; port: number; isReady: boolean } | null {
  const [pid, , , port, , , , status] = readPidFile(cluster).split('\n');
  if (!pid || !isRunning(Number(pid), 'postgres')) return null;
  return { pid: Number(pid), port: Number(port), isReady: status?.trim() === 'ready' };
}

/**
 * Gives the cluster's server once it accepts connections, and starts it if none runs. Callers may race:
 * Postgres's own lock lets one server live, and the losers find it at their next look.
 */
export async function ensureServer(cluster: string, options: ServerOptions = {}): Promise<Server> {
  let launched: ChildProcess | undefined;
  let attempts = 0;
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(POLL_MS)) {
    const postmaster = livePostmaster(cluster);
    const isLaunching = launched?.exitCode === null && launched.signalCode === null;
    // A loser must be gone first, or it could take over after the winner has stopped, with nobody to stop it.
    if (postmaster?.isReady && (!isLaunching || launched?.pid === postmaster.pid)) {
      return { pid: postmaster.pid, port: postmaster.port, url: connectionUrl(cluster, postmaster.port) };
    }
    if (postmaster || isLaunching) continue;
    if (attempts === LAUNCH_ATTEMPTS) break;
    // After a crash, the old server's children hold its shared memory for a moment.
    await sleep((attempts++) ** 2 * 100);
    launched = await launch(cluster, options);
  }
  const { log } = clusterFiles(cluster);
  const lastLines = readFileSync(log, 'utf8').trim().split('\n').slice(-4).join('\n');
  throw new EmbeddedError(`The embedded Postgres did not start. Its log, ${log}, ends:\n${lastLines}`);
}

/** Asks for a fast, clean shutdown, and waits for it. */
export async function stopServer(cluster: string): Promise<void> {
  const pid = livePostmaster(cluster)?.pid;
  if (pid === undefined) return;
  if (process.platform === 'win32') spawnSync(await findProgram('pg_ctl', {}), ['kill', 'INT', String(pid)]);
  else process.kill(pid, 'SIGINT');
  while (isRunning(pid, 'postgres')) await sleep(POLL_MS);
}

async function launch(cluster: string, { port, settings }: ServerOptions): Promise<ChildProcess> {
  const { data, log } = clusterFiles(cluster);
  const account = accountFor(data);
  const program = await findProgram('postgres', account);
  const flags = Object.entries({ ...SETTINGS, ...settings, port: await freePort(port) }).map(
    ([name, value]) => `--${name}=${value}`,
  );
  removeMisleadingPidFile(cluster);

  const isLogFull = (statSync(log, { throwIfNoEntry: false })?.size ?? 0) > LOG_LIMIT_BYTES;
  const output = openSync(log, isLogFull ? 'w' : 'a', 0o600);
  // Detached, so that Ctrl-C in one terminal does not take the server from the other commands.
  const postgres = spawn(program, flags, {
    ...spawnOptions(data, account),
    detached: true,
    stdio: ['ignore', output, output],
  });
  closeSync(output);
  await once(postgres, 'spawn');
  postgres.unref();
  return postgres;
}

/** Postgres clears the file of a dead server itself, unless the id now belongs to a zombie or another program. */
function removeMisleadingPidFile(cluster: string): void {
  const pid = parseInt(readPidFile(cluster));
  if (!(pid > 0) || isRunning(pid, 'postgres')) return;
  try {
    process.kill(pid, 0);
  } catch {
    return;
  }
  rmSync(clusterFiles(cluster).pidFile, { force: true });
}

function readPidFile(cluster: string): string {
  try {
    return readFileSync(clusterFiles(cluster).pidFile, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return '';
    throw error;
  }
}
