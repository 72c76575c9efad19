import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { atExit, freePort, isRunning, querySql, temporaryFolder, waitFor } from '@tailrun/testing';
import { beforeAll, describe, expect, it } from 'vitest';
import { createCluster, ensureServer, joinEmbeddedPostgres, stopIfUnused, stopServer } from '../src';
import { accountFor, spawnOptions } from '../src/account';
import { findProgram } from '../src/binaries';
import { readClaims } from '../src/claims';
import { clusterFiles, connectionUrl } from '../src/cluster';
import { tryLock } from '../src/file-lock';

const template = join(temporaryFolder(), 'postgres');
beforeAll(() => createCluster(template, { durable: false }));

function newHome() {
  const home = join(temporaryFolder(), `it's a "home" $HOME`);
  const cluster = join(home, 'postgres');
  cpSync(template, cluster, { recursive: true });
  return { home, cluster, ...clusterFiles(cluster) };
}

/** Starts Postgres as tailrun 1.0.0 does: with no lock and no claim. */
async function startUnclaimed(cluster: string) {
  const { data } = clusterFiles(cluster);
  const account = accountFor(data);
  const port = await freePort();
  const flags = [`--port=${port}`, '--unix_socket_directories=', '--listen_addresses=127.0.0.1'];
  const server = spawn(await findProgram('postgres', account, cluster), flags, spawnOptions(data, account));
  atExit(() => server.kill('SIGQUIT'));
  let log = '';
  server.stderr!.on('data', (chunk) => (log += chunk));
  return { server, url: connectionUrl(cluster, port), ended: once(server, 'close').then(() => log) };
}

/** Makes the pid file read as it would to a process in another container. */
function hidePid(pidFile: string) {
  writeFileSync(pidFile, readFileSync(pidFile, 'utf8').replace(/^\d+/, '4194303'));
}

describe.concurrent('the owner of the data', () => {
  it('joins a server of 1.0.0, and keeps 1.0.0 from starting one beside its own', async () => {
    const { home, cluster, pidFile } = newHome();
    const old = await startUnclaimed(cluster);
    await waitFor('the old server', () => querySql(old.url, 'SELECT 1'));
    const joined = await joinEmbeddedPostgres(home);
    expect(joined.url).toBe(old.url);
    await joined.leave();
    await old.ended;

    const postgres = await joinEmbeddedPostgres(home);
    const truth = readFileSync(pidFile);
    hidePid(pidFile);
    expect(await (await startUnclaimed(cluster)).ended).toMatch(/A newer tailrun holds this data/);
    writeFileSync(pidFile, truth);
    await postgres.leave();

    const again = await startUnclaimed(cluster);
    await waitFor('the old server', () => querySql(again.url, 'SELECT 1'));
    await stopServer(cluster);
  });

  it('yields to an unseen 1.0.0 that writes, and takes the data out of reach of one that is silent', async () => {
    const { home, cluster, pidFile } = newHome();
    const old = await startUnclaimed(cluster);
    await waitFor('the old server', () => querySql(old.url, 'CREATE TABLE notes (text text)'));
    hidePid(pidFile);
    let isRefused = false;
    const refusal = joinEmbeddedPostgres(home).catch((error) => ((isRefused = true), error.message));
    let written = 0;
    for (; !isRefused && written < 1000; written++)
      await querySql(old.url, "INSERT INTO notes SELECT 'early' FROM pg_sleep(0.05)");
    expect(await refusal).toMatch(/in use by .*1\.0\.0/);

    const postgres = await joinEmbeddedPostgres(home);
    await expect(querySql(old.url, "INSERT INTO notes VALUES ('late')")).rejects.toThrow();
    old.server.kill('SIGINT');
    await old.ended;
    const notes = await querySql(postgres.url, 'SELECT text, count(*)::int FROM notes GROUP BY text');
    expect(notes).toEqual([{ text: 'early', count: written }]);
    await postgres.leave();
    expect(readdirSync(cluster).sort()).toEqual(['claims', 'data', 'lock', 'password', 'postgres.log']);
  });

  it('opens after a power cut has emptied the claim and the pid file', async () => {
    const { home, cluster, pidFile } = newHome();
    const { pid, url } = await ensureServer(cluster);
    await querySql(url, 'CREATE TABLE notes AS SELECT 1 AS n');
    process.kill(pid, 'SIGQUIT');
    await waitFor('the server to end', () => !isRunning(pid));
    for (const file of [pidFile, readClaims(cluster)[0].file]) writeFileSync(file, '');

    const postgres = await joinEmbeddedPostgres(home);
    expect(await querySql(postgres.url, 'SELECT n FROM notes')).toEqual([{ n: 1 }]);
    await postgres.leave();
    expect(readClaims(cluster)).toEqual([]);
  });

  it('does not mistake the server of the original for that of a copy', async () => {
    const original = newHome();
    const postgres = await joinEmbeddedPostgres(original.home);
    const copy = temporaryFolder();
    cpSync(original.home, copy, { recursive: true });
    const copied = await joinEmbeddedPostgres(copy);
    expect(copied.url).not.toBe(postgres.url);
    await Promise.all([postgres.leave(), copied.leave()]);
  });

  it('starts through pg_ctl, as on Windows, with the lock handed on to the server', async () => {
    const { home, cluster, lock, pidFile } = newHome();
    const { url } = await ensureServer(cluster, { throughPgCtl: true });
    expect(await querySql(url, 'SHOW max_connections')).toEqual([{ max_connections: '300' }]);
    expect(tryLock(lock)).toBeNull();
    expect(await stopIfUnused(home)).toBe(true);
    expect(existsSync(pidFile)).toBe(false);
  });

  it('goes on if someone deletes the lock and the claims from under it', async () => {
    const { home, lock, claims, pidFile } = newHome();
    const postgres = await joinEmbeddedPostgres(home);
    await querySql(postgres.url, 'CREATE TABLE notes AS SELECT 1 AS n');
    for (const path of [lock, claims]) rmSync(path, { recursive: true });
    await waitFor('a new claim', () => readdirSync(claims).length > 0);
    expect(await waitFor('an answer', () => querySql(postgres.url, 'SELECT n FROM notes'))).toEqual([{ n: 1 }]);
    await postgres.leave();
    expect(existsSync(pidFile)).toBe(false);
  });
});
