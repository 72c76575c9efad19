import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Child, querySql, temporaryFolder } from '@tailrun/testing';
import { beforeAll, expect, it } from 'vitest';
import { backUp, BadBackupError, joinEmbeddedPostgres, restore } from '../src';

const home = temporaryFolder();
const file = join(temporaryFolder(), 'backup.tgz');

// A process of its own, because the copy blocks this one. Each transaction leaves the sum at zero.
const writer = `
  const client = new (require('pg').Client)(process.argv[1]);
  client.connect().then(async () => {
    for (let i = 1; i < 1e6; i++) {
      await client.query('INSERT INTO ledger VALUES ($1), (-$1::int)', [i]);
      if (i === 10) console.log('writing');
    }
  });`;

async function ledgerIn(folder: string) {
  const postgres = await joinEmbeddedPostgres(folder);
  const [ledger] = await querySql(postgres.url, 'SELECT count(*)::int, sum(amount)::int, max(amount) FROM ledger');
  await postgres.leave();
  return ledger;
}

beforeAll(async () => {
  const postgres = await joinEmbeddedPostgres(home);
  await querySql(postgres.url, 'CREATE TABLE ledger (amount int PRIMARY KEY)');
  const writing = new Child(process.execPath, ['-e', writer, postgres.url]);
  await writing.waitForOutput(/writing/);
  await backUp(home, file);
  await writing.stop();
  await postgres.leave();
});

it('refuses a damaged backup, or a home in use, and changes nothing', async () => {
  const before = await ledgerIn(home);
  const truncated = `${file}.part`;
  writeFileSync(truncated, readFileSync(file).subarray(0, 100_000));
  await expect(restore(home, truncated)).rejects.toThrow(BadBackupError);

  const postgres = await joinEmbeddedPostgres(home);
  await expect(restore(home, file)).rejects.toThrow(/Another tailrun command is using/);
  await postgres.leave();
  expect(await ledgerIn(home)).toEqual(before);
  expect(readdirSync(home)).toEqual(['postgres']);
});

it('restores a consistent state from a backup taken during writes, and keeps what it replaces', async () => {
  const before = await ledgerIn(home);
  const setAside = await restore(home, file);
  const { count, sum, max } = await ledgerIn(home);
  expect({ count, sum }).toEqual({ count: 2 * max, sum: 0 });
  expect(max).toBeGreaterThanOrEqual(10);
  expect(max).toBeLessThan(before.max);
  expect(existsSync(join(setAside!, 'data/PG_VERSION'))).toBe(true);
  expect(statSync(file).mode & 0o777).toBe(0o600);
});
