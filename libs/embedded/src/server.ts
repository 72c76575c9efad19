import { spawnSync, type ChildProcess } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram } from './binaries';
import { isFromHere, readClaims } from './claims';
import { clusterFiles, connectionUrl } from './cluster';
import { hasLessRoomThan, isOutOfRoom, ROOM_TO_START_BYTES } from './disk';
import { EmbeddedError, FullDiskError } from './errors';
import { launch, PATIENCE_MS, type ServerOptions } from './launch';
import { giveUpOwnership, isHeldElsewhere, refusal, takeOwnership, type Ownership } from './ownership';
import { livePostmaster } from './postmaster';
import { isRunning } from './processes';

export interface Server {
  pid: number;
  port: number;
  url: string;
}

const POLL_MS = 5;
const LAUNCH_ATTEMPTS = 6;
/** A holder elsewhere may be about to end, or one here about to write its claim. */
const GRACE_MS = 1000;

/** Gives the cluster's server once it accepts connections, and starts it if none runs. Callers may race. */
export async function ensureServer(cluster: string, options: ServerOptions = {}): Promise<Server> {
  let failures = 0;
  let refuseAt = Infinity;
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(POLL_MS)) {
    const postmaster = livePostmaster(cluster);
    if (postmaster?.isReady) {
      return { pid: postmaster.pid, port: postmaster.port, url: connectionUrl(cluster, postmaster.port) };
    }
    if (postmaster) continue;

    const outcome = await takeOwnership(cluster, options.onTrouble);
    if ('holders' in outcome) {
      refuseAt = isHeldElsewhere(outcome) ? Math.min(refuseAt, performance.now() + GRACE_MS) : Infinity;
      if (performance.now() > refuseAt) throw refusal(cluster, outcome);
      // At random, so that two who have yielded to each other do not meet again.
      await sleep(100 * Math.random());
    } else if (!(await start(cluster, outcome, options))) {
      const failure = startFailure(cluster);
      if (++failures === LAUNCH_ATTEMPTS || failure instanceof FullDiskError) throw failure;
      // The port may have been taken, or the children of a server that 1.0.0 started may still hold its memory.
      await sleep(failures ** 2 * 100);
    }
  }
  throw startFailure(cluster);
}

/** Says whether the server came up. */
async function start(cluster: string, ownership: Ownership, options: ServerOptions): Promise<boolean> {
  try {
    const child = await launch(cluster, ownership, options);
    if (!child) return false;
    const isUp = (): boolean => {
      const postmaster = livePostmaster(cluster);
      return postmaster?.isReady === true && (postmaster.pid === child.pid || hasEnded(child));
    };
    // Recovery takes as long as it takes: the claim must be kept up for as long as the server lives.
    while (!isUp() && !hasEnded(child)) await sleep(POLL_MS);
    return child.exitCode === 0 || isUp();
  } finally {
    ownership.close();
    // A server that died without removing its pid file leaves its claim too, as after any crash.
    if (!existsSync(clusterFiles(cluster).pidFile)) giveUpOwnership(cluster, [ownership.claim]);
  }
}

function hasEnded({ exitCode, signalCode }: ChildProcess): boolean {
  return exitCode !== null || signalCode !== null;
}

function startFailure(cluster: string): EmbeddedError {
  const { log } = clusterFiles(cluster);
  const lastLines = existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n').slice(-6).join('\n') : '';
  // A full disk may have kept the cause out of the log.
  if (hasLessRoomThan(ROOM_TO_START_BYTES, cluster) || isOutOfRoom({ message: lastLines })) {
    return new FullDiskError(cluster);
  }
  return new EmbeddedError(`The embedded Postgres did not start. Its log, ${log}, ends:\n${lastLines}`);
}

/** Asks for a fast, clean shutdown, and waits for it. */
export async function stopServer(cluster: string): Promise<void> {
  const pid = livePostmaster(cluster)?.pid;
  if (pid === undefined) return;
  const claims = readClaims(cluster).filter(isFromHere);
  await signalServer(cluster, pid, 'INT');
  while (isRunning(pid, 'postgres')) await sleep(POLL_MS);
  giveUpOwnership(cluster, claims);
}

/** INT shuts it down cleanly, and QUIT at once, with no further write. */
export async function signalServer(cluster: string, pid: number, signal: 'INT' | 'QUIT'): Promise<void> {
  if (process.platform === 'win32') {
    spawnSync(await findProgram('pg_ctl', {}, dirname(cluster)), ['kill', signal, String(pid)], { windowsHide: true });
    return;
  }
  try {
    process.kill(pid, `SIG${signal}`);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}
