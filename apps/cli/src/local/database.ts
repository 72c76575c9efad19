import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { databaseUrl, home } from '../environment';
import { forgetDeadServer } from '../sharing/discovery';
import { note } from '../terminal/output';

const SHELL = '/bin/sh';

/** Lends out the database of TAILRUN_DATABASE_URL, or else the embedded one, whose troubles `onTrouble` hears of. */
export async function withDatabase<Result>(use: (url: string) => Promise<Result>, onTrouble = note): Promise<Result> {
  const configured = databaseUrl();
  if (configured) return use(configured);

  const { joinEmbeddedPostgres } = await import('@tailrun/embedded');
  return withWatchdog(async () => {
    const postgres = await joinEmbeddedPostgres(home(), { onTrouble, onLaunch: loadCoordinator });
    try {
      forgetDeadServer();
      return await use(postgres.url);
    } finally {
      await postgres.leave();
    }
  });
}

/** While Postgres starts on another core. A failure shows when the coordinator is imported in earnest. */
function loadCoordinator(): void {
  import('@tailrun/coordinator').catch(() => {});
}

/** Should this process be killed during `work`, the watchdog stops the Postgres that it would have left behind. */
export async function withWatchdog<Result>(work: () => Promise<Result>): Promise<Result> {
  const script = fileURLToPath(new URL('./postgres-watchdog.js', import.meta.url));
  const command = [process.execPath, script, home()];
  // A shell waits for the end of the pipe at no cost, where Node would take a core from the start of every command.
  const [program, ...args] = existsSync(SHELL) ? [SHELL, '-c', 'read -r _; exec "$@"', 'tailrun', ...command] : command;
  const watchdog = spawn(program, args, {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    windowsHide: true,
  });
  const gone = once(watchdog, 'exit').catch(() => {});
  try {
    return await work();
  } finally {
    watchdog.kill();
    await gone;
  }
}
