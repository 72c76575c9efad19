import { delimiter, resolve } from 'node:path';
import { badInput } from './exit';
import { userFolders } from './user-folders';

export { usableCores } from '@tailrun/service/allotment';

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const;
type LogLevel = (typeof LOG_LEVELS)[number];

/** An empty variable counts as unset, as Compose and shell scripts expect. */
function variable(name: string): string | undefined {
  return process.env[name]?.trim() || undefined;
}

export function coordinatorUrl(): string | undefined {
  const url = variable('TAILRUN_URL');
  if (url === undefined) return undefined;
  // The value is not shown, since it may hold a password.
  if (!/^https?:\/\/[^@?#]+$/i.test(url) || !URL.canParse(url)) {
    throw badInput('TAILRUN_URL must be an address such as http://127.0.0.1:7600. A token goes in TAILRUN_TOKEN.');
  }
  return url;
}

export function databaseUrl(): string | undefined {
  return variable('TAILRUN_DATABASE_URL');
}

export function redisUrl(): string | undefined {
  return variable('TAILRUN_REDIS_URL');
}

export function token(): string | undefined {
  const value = variable('TAILRUN_TOKEN');
  if (value === undefined || /^[!-~]+$/.test(value)) return value;
  throw badInput('TAILRUN_TOKEN travels in a header, so it may hold only printable ASCII and no spaces.');
}

export function home(): string {
  const folder = variable('TAILRUN_HOME') ?? userFolders()?.data;
  if (folder) return resolve(folder);
  throw badInput('This user has no home folder. Set TAILRUN_HOME to a folder for the data.');
}

export function logLevel(fallback: LogLevel): LogLevel {
  const written = variable('TAILRUN_LOG_LEVEL')?.toLowerCase() ?? fallback;
  const level = LOG_LEVELS.find((known) => known === written);
  if (level) return level;
  throw badInput(`TAILRUN_LOG_LEVEL must be one of ${LOG_LEVELS.join(', ')}.`);
}

/** The modules of TAILRUN_PLUGINS and of `--plugin`, as absolute paths. */
export function pluginFiles(fromFlags: readonly string[] = []): string[] {
  const fromVariable = (variable('TAILRUN_PLUGINS') ?? '').split(new RegExp(`[,${delimiter}]`));
  const files = [...fromVariable.map((file) => file.trim()).filter(Boolean), ...fromFlags];
  return [...new Set(files.map((file) => resolve(file)))];
}
