import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { joinEmbeddedPostgres } from '@tailrun/embedded';
import { canMount, mountSmallDisk, querySql, waitFor } from '@tailrun/testing';
import { expect, it } from 'vitest';
import { expectUndisturbed, newUser } from './fixtures';

/** Needs a new file of the write-ahead log. Without room for one, Postgres panics and cannot start again. */
const OUTGROW_THE_LOG = "SELECT pg_logical_emit_message(true, 'test', repeat('x', 40000000), true)";

it('names a disk that fills in mid-run, and goes on when there is room', async ({ skip }) => {
  skip(!canMount, 'needs root on Linux');
  const disk = mountSmallDisk();
  const home = join(disk.folder, 'home');
  const user = newUser({ TAILRUN_HOME: home });
  const namesTheDisk = new RegExp(`The disk ${disk.folder}, which holds ${home}/postgres, is full`);
  const pidFile = join(home, 'postgres/data/postmaster.pid');
  const expectRefusal = async () =>
    expect(await user.run('list')).toMatchObject({ code: 1, stderr: expect.stringMatching(namesTheDisk) });

  const command = user.start('run slow.yaml --runs 100 --cores 1 --format json');
  await waitFor('Postgres', () => readFileSync(pidFile, 'utf8').includes('ready'));
  const postgres = await joinEmbeddedPostgres(home);
  await waitFor('a stored run', async () => (await querySql(postgres.url, 'SELECT FROM runs')).length > 0);
  await postgres.leave();

  disk.fill();
  await expect(querySql(postgres.url, OUTGROW_THE_LOG)).rejects.toThrow();
  await command.waitForOutput(namesTheDisk);
  await expectRefusal();

  disk.makeRoom();
  const { code, stdout, stderr } = await command.exited;
  expect(code, stderr).toBe(0);
  expect(stderr).not.toMatch(/cannot reach the queue/i);
  expect(existsSync(pidFile)).toBe(false);
  await expectUndisturbed(user, JSON.parse(stdout));

  disk.fill();
  await expectRefusal();
});
