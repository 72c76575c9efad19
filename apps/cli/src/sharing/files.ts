// What `serve --share` leaves in the home. The two files of variables outlast it, so that after a restart the same
// port, password and token serve those who still hold them. The announcement stands only while the server runs.
import { chownSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { home } from '../environment';
import { fileProblem } from '../exit';
import { quoted, unquoted } from '../shell-word';

export const WORKER_ROLE = 'tailrun_shared';

export interface Announcement {
  pid: number;
  place: string;
  /** The coordinator's, by which it is told from whatever has its port after a crash. */
  instance: string;
  /** Of the API, one for each of the machine's addresses. */
  urls: string[];
}

type VariablesFile = 'worker.env' | 'client.env';
type Variables = Record<string, string | undefined>;

const ANNOUNCEMENT = 'sharing.json';

export function pathOf(file: VariablesFile | typeof ANNOUNCEMENT): string {
  return join(home(), file);
}

export function readAnnouncement(): Announcement | undefined {
  try {
    const announcement: Announcement = JSON.parse(readFileSync(pathOf(ANNOUNCEMENT), 'utf8'));
    return Array.isArray(announcement.urls) ? announcement : undefined;
  } catch {
    return undefined;
  }
}

export function announce(announcement: Announcement): void {
  writePrivately(pathOf(ANNOUNCEMENT), JSON.stringify(announcement));
}

/** Leaves a successor's announcement alone. */
export function withdraw({ instance }: Pick<Announcement, 'instance'>): void {
  if (readAnnouncement()?.instance === instance) rmSync(pathOf(ANNOUNCEMENT), { force: true });
}

/** Bare lines of NAME=value, which a shell, Docker and systemd all read. Only a value that needs them has quotes. */
export function writeVariables(file: VariablesFile, variables: Variables): void {
  const quote = (value: string): string => (/^[\w@%+=:,./?[\]-]+$/.test(value) ? value : quoted(value));
  const lines = Object.entries(variables).flatMap(([name, value]) => (value ? `${name}=${quote(value)}\n` : []));
  writePrivately(pathOf(file), lines.join(''));
}

export function readVariables(file: VariablesFile): Variables {
  try {
    const lines = readFileSync(pathOf(file), 'utf8').matchAll(/^(\w+)=(.*)$/gm);
    return Object.fromEntries([...lines].map(([, name, value]) => [name, unquoted(value)]));
  } catch {
    return {};
  }
}

/** The URL, if it is one that `serve --share` made for workers. */
export function asWorkerUrl(url = ''): URL | undefined {
  return url.startsWith(`postgres://${WORKER_ROLE}:`) && URL.canParse(url) ? new URL(url) : undefined;
}

/** By way of a new file, so that no reader sees half of it, and the mode of an old one does not carry over. */
function writePrivately(file: string, text: string): void {
  const draft = `${file}.draft`;
  try {
    rmSync(draft, { force: true });
    writeFileSync(draft, text, { mode: 0o600, flag: 'wx', flush: true });
    const { uid, gid } = statSync(home());
    // Under sudo, it must stay readable to the user whose home this is.
    if (process.geteuid?.() === 0 && uid !== 0) chownSync(draft, uid, gid);
    renameSync(draft, file);
  } catch (error) {
    throw fileProblem('write', file, error);
  }
}
