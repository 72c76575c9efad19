// A deadline cannot tell a dead connection from a statement that rightly takes minutes, such as a migration. So when
// a statement has had no answer for a while, a new connection asks the server whether it is working on it.
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';

/** Counted in ticks of a timer, so that a process that was frozen or busy does not blame the network. */
const QUIET_SECONDS = 4;
/** A large statement gets the time to reach the server at this rate. */
const SLOWEST_BYTES_PER_SECOND = 100_000;
const INQUIRY_MS = 5000;
/** For an answer that was already on its way when the server was asked. */
const IN_FLIGHT_MS = 500;

export interface Suspect {
  socket: Socket;
  /** The comment that each of its statements begins with. */
  tag: string;
  /** Of its server process. Null behind a pooler. */
  pid: number | null;
  /** With the suspect's settings, its patience in connecting among them. */
  newClient(config: pg.ClientConfig): pg.Client;
}

// Where the server does not track statements, any busy process that may be the suspect's has to count.
const IS_WORKING = `
  SELECT FROM pg_stat_activity
  WHERE pid <> pg_backend_pid() AND usename = session_user AND wait_event_type IS DISTINCT FROM 'Client'
    AND CASE WHEN state = 'disabled' THEN pid = coalesce($2, pid) ELSE starts_with(query, $1) END`;

// Behind a pooler, an idle process is no longer the suspect's.
const END_ORPHAN = `
  SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE starts_with(query, $1) AND (state <> 'idle' OR pid = $2)`;

/** Watches a statement that has just been sent, until the returned function is called. */
export function watchForSilence(suspect: Suspect, bytesSent: number, onSilent: () => void): () => void {
  let heard = suspect.socket.bytesRead;
  let secondsLeft = QUIET_SECONDS + Math.floor(bytesSent / SLOWEST_BYTES_PER_SECOND);
  let isWatching = true;
  const isQuiet = (): boolean => isWatching && suspect.socket.bytesRead === heard;

  const ticker = setInterval(async () => {
    if (!isQuiet()) [heard, secondsLeft] = [suspect.socket.bytesRead, QUIET_SECONDS];
    if (--secondsLeft !== 0) return;
    const before = heard;
    await inquire(suspect, () => isQuiet() && heard === before, onSilent);
    secondsLeft = QUIET_SECONDS;
  }, 1000);
  return () => {
    isWatching = false;
    clearInterval(ticker);
  };
}

/** A server that refuses the inquiry, or a pooler that keeps it waiting, proves nothing, and is asked again later. */
async function inquire(suspect: Suspect, isStillQuiet: () => boolean, onSilent: () => void): Promise<void> {
  const client = suspect.newClient({ query_timeout: INQUIRY_MS });
  const identity = [suspect.tag, suspect.pid];
  let isConnected = false;
  try {
    await client.on('error', () => {}).connect();
    isConnected = true;
    if ((await client.query(IS_WORKING, identity)).rows.length > 0) return;
    await sleep(IN_FLIGHT_MS);
    if (!isStillQuiet()) return;
    onSilent();
    // Its server process has not heard of that, and may hold locks.
    await client.query(END_ORPHAN, identity);
  } catch (error) {
    if (isConnected || error instanceof pg.DatabaseError) return;
    await sleep(IN_FLIGHT_MS);
    if (isStillQuiet()) onSilent();
  } finally {
    void client.end();
  }
}
