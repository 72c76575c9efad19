import { chmodSync, cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isRunning, querySql, temporaryFolder, waitFor } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { EmbeddedError, joinEmbeddedPostgres, stopIfUnused } from '../src';

const closedFolder = temporaryFolder();
const home = join(closedFolder, "it's my data");
const pidFile = join(home, 'postgres/data/postmaster.pid');
const serverPid = () => parseInt(readFileSync(pidFile, 'utf8'));
const notes = (url: string) => querySql(url, 'SELECT text FROM notes');

describe('the embedded Postgres', () => {
  it('is created once by commands that race, below a closed folder that stays closed', async () => {
    const [first, second] = await Promise.all([joinEmbeddedPostgres(home), joinEmbeddedPostgres(home)]);
    expect(second.url).toBe(first.url);
    await querySql(first.url, "CREATE TABLE notes AS SELECT lower('ÉÀ') AS text");
    const pid = serverPid();

    await first.leave();
    expect(await stopIfUnused(home)).toBe(false);
    expect(await notes(second.url)).toEqual([{ text: 'éà' }]);
    await second.leave();

    expect(isRunning(pid)).toBe(false);
    expect(readdirSync(home)).toEqual(['postgres']);
    expect(statSync(closedFolder).mode & 0o777).toBe(0o700);
    expect(statSync(join(home, 'postgres/password')).mode & 0o777).toBe(0o600);
  });

  it('lets nobody in without the password', async () => {
    const postgres = await joinEmbeddedPostgres(home);
    const guess = Object.assign(new URL(postgres.url), { password: 'guess' }).href;
    await expect(notes(guess)).rejects.toThrow(/password authentication failed/);
    await postgres.leave();
  });

  it('serves every command while others come and go, and stops after the last', async () => {
    const visitor = async (pauseMs: number) => {
      for (let visit = 0; visit < 4; visit++) {
        const postgres = await joinEmbeddedPostgres(home);
        expect(await notes(postgres.url)).toHaveLength(1);
        await postgres.leave();
        await new Promise((resolve) => setTimeout(resolve, pauseMs));
      }
    };
    await Promise.all([0, 70, 190].map(visitor));
    expect(serverPid).toThrow(/ENOENT/);
  });

  it('comes back at the same address after kill -9', async () => {
    const postgres = await joinEmbeddedPostgres(home);
    const killed = serverPid();
    process.kill(killed, 'SIGKILL');
    await waitFor('a new server', () => serverPid() !== killed);
    expect(await waitFor('an answer', () => notes(postgres.url))).toHaveLength(1);
    await postgres.leave();
    expect(serverPid).toThrow(/ENOENT/);
  });

  it('starts from a plain copy whose pid file names some other program', async () => {
    const copy = temporaryFolder();
    cpSync(home, copy, { recursive: true });
    chmodSync(join(copy, 'postgres/data'), 0o2770);
    writeFileSync(join(copy, 'postgres/data/postmaster.pid'), `${process.ppid}\n\n\n1\n\n\n\nready\n`);
    const postgres = await joinEmbeddedPostgres(copy);
    expect(await notes(postgres.url)).toHaveLength(1);
    await postgres.leave();
  });

  it('names the cause when the home is unusable', async () => {
    const file = join(temporaryFolder(), 'file');
    writeFileSync(file, '');
    const failure = await joinEmbeddedPostgres(file).catch((error) => error);
    expect(failure).toBeInstanceOf(EmbeddedError);
    expect(failure.message).toMatch(/Cannot keep data in .*file.*TAILRUN_HOME/);
  });
});
