// How a command finds the `serve --share` of its home, on whichever machine that runs.
import { runsHere } from '@tailrun/embedded/place';
import { Exit, EXIT } from '../exit';
import { leanFetch } from '../lean-fetch';
import { asWorkerUrl, readAnnouncement, readVariables, withdraw } from './files';

export interface SharedServer {
  url: string;
  token?: string;
  /** For a worker. */
  databaseUrl: string;
  redisUrl?: string;
}

/** Short, since after a crash the first command waits this long for a machine that is gone. */
const FIRST_PATIENCE_MS = 2000;
/** For a server that is known to be alive, and may be busy. */
const FULL_PATIENCE_MS = 10_000;

/**
 * Runs `there` with the server that shares this home, or else `here`, which opens the embedded data.
 * A server that takes the data just after the first look is found by a second.
 */
export async function withSharedServerOr<Result>(
  there: (server: SharedServer) => Promise<Result>,
  here: () => Promise<Result>,
): Promise<Result> {
  const server = await findSharedServer();
  if (server) return there(server);
  try {
    return await here();
  } catch (error) {
    // Known by its name, since importing the class would load the database driver.
    if ((error as Error).name !== 'InUseError') throw error;
    const late = await findSharedServer(FULL_PATIENCE_MS);
    if (late) return there(late);
    throw unreachable() ?? error;
  }
}

/** The announced server, if it answers. No secret is sent before it has shown that it is the one. */
export async function findSharedServer(patienceMs = FIRST_PATIENCE_MS): Promise<SharedServer | undefined> {
  const announcement = readAnnouncement();
  if (!announcement) return undefined;
  const signal = AbortSignal.timeout(patienceMs);
  const answers = announcement.urls.map(async (url) => {
    const { headers } = await leanFetch(`${url}/healthz`, { method: 'HEAD', redirect: 'error', signal });
    return headers.get('tailrun-instance') === announcement.instance
      ? url
      : Promise.reject(new Error('Another server'));
  });
  const url = await Promise.any(answers).catch(() => undefined);
  if (!url) return undefined;

  const { TAILRUN_DATABASE_URL, TAILRUN_REDIS_URL: redisUrl } = readVariables('worker.env');
  const { TAILRUN_TOKEN: token } = readVariables('client.env');
  const database = asWorkerUrl(TAILRUN_DATABASE_URL);
  if (!database || !token) {
    const advice = 'but worker.env or client.env there is missing or damaged. Restart that server to have them anew.';
    throw new Exit(EXIT.failed, `The server at ${url} shares this TAILRUN_HOME, ${advice}`);
  }
  // Of a machine's addresses, only some may be open to this one.
  database.hostname = new URL(url).hostname;
  return { url, token, databaseUrl: database.href, redisUrl };
}

export function isSharedFromHere(): boolean {
  const announcement = readAnnouncement();
  return announcement !== undefined && runsHere(announcement);
}

/** Call while holding the embedded data, which proves that a server in another place no longer does. */
export function forgetDeadServer(): void {
  const announcement = readAnnouncement();
  if (announcement && !runsHere(announcement)) withdraw(announcement);
}

function unreachable(): Exit | undefined {
  const urls = readAnnouncement()?.urls;
  if (!urls) return undefined;
  return new Exit(
    EXIT.failed,
    `The data is in use on another machine, whose \`tailrun serve --share\` does not answer at ${urls.join(' or ')}.\n` +
      'See that it runs, that its --host is an address that this machine can reach, and that no firewall is in between.',
  );
}
