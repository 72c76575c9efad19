import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import {
  Child,
  findLinuxTool,
  HUB_ADDRESS,
  Network,
  querySql,
  serveTailrun,
  TAILRUN_BIN,
  waitFor,
} from '@tailrun/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { lacksNamespaces } from './containers';
import { expectUndisturbed, newUser } from './fixtures';

const user = newUser();
const inHome = (file: string) => join(user.home, file);
const variablesIn = (file: string) => parseEnv(readFileSync(inHome(file), 'utf8')) as Record<string, string>;

async function expectFailure(command: Child, code: number, message: RegExp) {
  expect(await command.exited).toMatchObject({ code, stderr: expect.stringMatching(message) });
}

describe('serve --share', () => {
  it('refuses what cannot work before it starts anything', async () => {
    const env = { TAILRUN_DATABASE_URL: 'postgres://127.0.0.1/own' };
    await expectFailure(user.start('serve --share'), 2, /needs --host/);
    await expectFailure(user.start('serve --share-port 1'), 2, /needs --share/);
    await expectFailure(user.start('serve --share --host fe80::1'), 2, /link-local/);
    await expectFailure(user.start('serve --share --host 127.0.0.1', { env }), 2, /for the embedded database/);
    expect(existsSync(user.home)).toBe(false);
  });

  it("gives workers a role that can do a worker's job and no more, and keeps its secrets private", async () => {
    const env = { TAILRUN_TOKEN: `it's"$odd` };
    const flags = '--host 127.0.0.1 --share --share-port 0 --cores 0'.split(' ');
    const server = await serveTailrun(flags, user.options({ env }));
    onTestFinished(async () => void (await server.process.stop()));
    expect(server.process.stdout).toMatch(/no other machine can reach/);
    expect(['worker.env', 'client.env'].map((file) => statSync(inHome(file)).mode & 0o777)).toEqual([0o600, 0o600]);
    const inShell = execFileSync('sh', ['-c', '. ./client.env; printf %s "$TAILRUN_TOKEN"'], { cwd: user.home });
    expect(String(inShell)).toBe(env.TAILRUN_TOKEN);
    expect(await user.json('list', { env: variablesIn('worker.env') })).toEqual([]);

    const url = variablesIn('worker.env').TAILRUN_DATABASE_URL;
    expect(server.process.stdout + server.process.stderr).not.toContain(new URL(url).password);
    const forbidden = [
      ...['DELETE FROM runs', 'UPDATE runs SET estimate = 0', 'DELETE FROM experiments', 'SELECT FROM summaries'],
      ...['CREATE TABLE mine ()', 'CREATE ROLE another', 'SET ROLE tailrun', "SELECT pg_read_file('PG_VERSION')"],
    ];
    for (const statement of forbidden) await expect(querySql(url, statement)).rejects.toThrow(/permission denied/);
    await expectFailure(user.start(`serve --port 0 ${flags.join(' ')}`), 1, /already shares/);

    await querySql(
      url,
      `INSERT INTO workers SELECT n, 'h', 1, 0, '2', 'postgres', '[]', '{}', 0, false, null, now(), now() + '1 hour'
       FROM generate_series(1, 43) n`,
    );
    await expectFailure(user.start('worker'), 1, /is full: its workers need 258 of its 260 connections/);
    await querySql(url, "DELETE FROM workers WHERE id = '43'");
    expect((await user.run('worker --cores 1 --exit-when-idle 0')).code).toBe(0);
    await querySql(url, 'DELETE FROM workers');
  });
});

describe.skipIf(lacksNamespaces)('a home that two machines share', () => {
  const network = new Network(`share-${process.pid}`, 1);
  const [hub, node] = [network.hub, network.namespaceOf(0)];
  const ip = (line: string) => execFileSync(findLinuxTool('ip', 'iproute2'), line.split(' '), { encoding: 'utf8' });

  function on(namespace: string, args: string, env = {}) {
    const command = ['netns', 'exec', namespace, process.execPath, TAILRUN_BIN, ...args.split(' ')];
    const options = user.options({ env: { PATH: process.env.PATH, ...env } });
    const child = new Child(findLinuxTool('ip', 'iproute2'), command, options);
    onTestFinished(async () => void (await child.stop()));
    return child;
  }

  async function serve(flags: string) {
    const server = on(hub, `serve --cores 0 ${flags}`.trim());
    await server.waitForOutput(/Dashboard and API at/);
    return server;
  }

  async function resultOf(command: Child) {
    const { code, stdout, stderr } = await command.exited;
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  beforeAll(() => {
    network.create();
    ip(`-n ${node} link set lo up`);
    // The server's first address is on a network that the other machine cannot reach.
    ip(`-n ${hub} address del ${HUB_ADDRESS}/24 dev hub`);
    for (const address of ['10.77.0.1/24', `${HUB_ADDRESS}/24`]) ip(`-n ${hub} address add ${address} dev hub`);
  });
  afterAll(() => network.remove());

  it('lets the other find the server, through a crash and a restart, but never as the superuser', async () => {
    const first = await serve('--host 0.0.0.0 --share');
    expect(first.stdout).toContain(`also at ${HUB_ADDRESS}`);
    const worker = on(node, 'worker --cores 1', { PGOPTIONS: '-c nonsense=1' });
    const before = await resultOf(on(node, 'run sweep.yaml --cores 1 --format json'));

    const { port } = new URL(variablesIn('worker.env').TAILRUN_DATABASE_URL);
    const password = readFileSync(inHome('postgres/password'), 'utf8');
    const superuser = { TAILRUN_DATABASE_URL: `postgres://tailrun:${password}@${HUB_ADDRESS}:${port}/postgres` };
    await expectFailure(on(node, 'list', superuser), 1, /Only the role tailrun_shared/);

    await first.stop('SIGKILL');
    const second = await serve('--host 0.0.0.0 --share');
    const after = await resultOf(on(node, 'run sweep.yaml --seed 1 --format json'));
    expect(await worker.stop()).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/permission denied/) });

    ip(`-n ${node} link set eth0 down`);
    await expectFailure(on(node, 'list'), 1, /does not answer at .*\n.*firewall/);
    ip(`-n ${node} link set eth0 up`);

    await second.stop('SIGKILL');
    await waitFor('Postgres to stop', () => !user.postgresRuns());
    for (const result of [before, after]) await expectUndisturbed(user, result);
    expect(existsSync(inHome('sharing.json'))).toBe(false);
  });

  it('listens on loopback alone without the flag, and tells the other what to do', async () => {
    const server = await serve('');
    const sockets = ip(`netns exec ${hub} ss -Hltn`).trim().split('\n');
    expect(sockets.map((line) => line.split(/\s+/)[3].replace(/:\d+$/, ''))).toEqual(['127.0.0.1', '127.0.0.1']);
    await expectFailure(on(node, 'worker'), 1, /in use by .*\n.*serve --host ADDRESS --share/);
    await server.stop();
  });

  it('works over IPv6, and does not take another server at that address for the announced one', async ({ skip }) => {
    skip(!existsSync('/proc/net/if_inet6'), 'needs IPv6');
    ip(`-n ${hub} address add fd76::1/64 dev hub nodad`);
    ip(`-n ${node} address add fd76::2/64 dev eth0 nodad`);
    const server = await serve('--host fd76::1 --share');
    const elsewhere = { ...variablesIn('worker.env'), TAILRUN_HOME: join(user.cwd, 'unused') };
    const worker = on(node, 'worker --cores 1', elsewhere);
    expect(await resultOf(on(node, 'run sweep.yaml --seed 2 --format json'))).toMatchObject({ status: 'completed' });
    await worker.stop();

    const announcement = JSON.parse(readFileSync(inHome('sharing.json'), 'utf8'));
    writeFileSync(inHome('sharing.json'), JSON.stringify({ ...announcement, instance: 'an earlier one' }));
    await expectFailure(on(node, 'list'), 1, /does not answer at http:\/\/\[fd76::1\]:7600/);
    await server.stop();
  });
});
