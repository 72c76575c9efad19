import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { spawnOptions, type Account } from './account';
import { withDraftOf } from './atomic-folder';
import { findProgram } from './binaries';

const UNKNOWN_USER = /could not look up effective user ID/;

/** Fills the empty folder `data`. Gives initdb's complaint if it fails, and else null. */
export async function initdb(data: string, account: Account, flags: string[], home: string): Promise<string | null> {
  const program = await findProgram('initdb', account, home);
  let complaint = await run(program, data, account, flags);
  if (!complaint || !UNKNOWN_USER.test(complaint) || process.platform !== 'linux') return complaint;

  // Either folder may be read-only, closed to the account, or mounted noexec.
  for (const parent of [tmpdir(), home]) {
    try {
      return await withDraftOf(join(parent, 'tailrun-initdb'), (folder) =>
        run(copyForUnknownUser(program, folder), data, account, flags),
      );
    } catch (error) {
      complaint += `\n${(error as Error).message}`;
    }
  }
  return complaint;
}

async function run(program: string, data: string, account: Account, flags: string[]): Promise<string | null> {
  const child = spawn(program, flags, { ...spawnOptions(data, account), stdio: ['ignore', 'ignore', 'pipe'] });
  let complaint = '';
  child.stderr?.on('data', (chunk: Buffer) => (complaint += chunk.toString()));
  const [exitCode, signal] = await once(child, 'close');
  return exitCode === 0 ? null : complaint.trim() || `initdb ended with ${signal ?? exitCode}`;
}

/**
 * initdb and the single-user server that it runs insist on the name of their user, though with --username they only
 * print it. A user id need have none, as under `docker run --user`. So these copies import getpwent(3) in place of
 * getpwuid(3), and get the first user that there is. The usual remedy, nss_wrapper, would have to be installed.
 */
function copyForUnknownUser(program: string, folder: string): string {
  const bin = dirname(program);
  mkdirSync(join(folder, 'bin'));
  for (const name of ['lib', 'share']) symlinkSync(join(bin, '..', name), join(folder, name));
  for (const name of ['initdb', 'postgres']) {
    const code = readFileSync(join(bin, name));
    const symbol = code.indexOf('\0getpwuid\0');
    if (symbol >= 0) code.write('\0getpwent\0', symbol);
    writeFileSync(join(folder, 'bin', name), code);
  }
  for (const path of ['.', 'bin', 'bin/initdb', 'bin/postgres']) chmodSync(join(folder, path), 0o755);
  return join(folder, 'bin', 'initdb');
}
