import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { databaseUrl, home } from '../environment';
import { forgetDeadServer } from '../sharing/discovery';
import { note } from '../terminal/output';

/** Lends out the database of TAILRUN_DATABASE_URL, or else the embedded one, whose troubles `onTrouble` hears of. */
export async function withDatabase<Result>(use: (url: string) => Promise<Result>, onTrouble = note): Promise<Result> {
  const configured = databaseUrl();
  if (configured) return use(configured);

  const { joinEmbeddedPostgres } = await import('@tailrun/embedded');
  return withWatchdog(async () => {
    const postgres = await joinEmbeddedPostgres(home(), { onTrouble });
    try {
      await forgetDeadServer();
      return await use(postgres.url);
    } finally {
      await postgres.leave();
    }
  });
}

/** Should this process be killed during `work`, the watchdog stops the Postgres that it would have left behind. */
export async function withWatchdog<Result>(work: () => Promise<Result>): Promise<Result> {
  const script = fileURLToPath(new URL('./postgres-watchdog.js', import.meta.url));
  const watchdog = spawn(process.execPath, [script, home()], {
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
