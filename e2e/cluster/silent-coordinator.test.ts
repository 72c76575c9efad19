import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TailrunClient } from '@tailrun/client';
import {
  Relay,
  spawnTailrun,
  startPostgres,
  temporaryFolder,
  TestCluster,
  tinySweep,
  waitFor,
  type TestCoordinator,
  type TestPostgres,
} from '@tailrun/testing';
import { afterAll, beforeAll, describe, expect, test, type TestContext } from 'vitest';

const FILE = join(temporaryFolder(), 'sweep.json');
writeFileSync(FILE, JSON.stringify(tinySweep()));

let postgres: TestPostgres;
let cluster: TestCluster;
let coordinator: TestCoordinator;

beforeAll(async () => {
  postgres = await startPostgres();
  cluster = new TestCluster({ databaseUrl: postgres.url });
  coordinator = await cluster.startCoordinator();
});
afterAll(async () => {
  await cluster.stop();
  await postgres.stop();
});

/** The coordinator's address, where connections are accepted and lead nowhere. */
async function deadAddress({ onTestFinished }: TestContext) {
  const relay = await Relay.start(coordinator.port);
  onTestFinished(() => relay.stop());
  relay.targetPort = null;
  return { relay, url: relay.reroute(coordinator.url) };
}

describe.concurrent('when the coordinator does not answer', { timeout: 90_000 }, () => {
  test.for([
    ['run', FILE],
    ['wait', 'sweep'],
    ['resume', 'sweep'],
  ])('SIGTERM ends %s', async (args, context) => {
    const { relay, url } = await deadAddress(context);
    const command = spawnTailrun(args, { env: { TAILRUN_URL: url } });
    await waitFor('its request', () => relay.accepted);
    const { code, stderr } = await command.stop('SIGTERM');
    expect([code, stderr]).toEqual([130, expect.stringContaining('tailrun list')]);
  });

  test('a submission gives up, and says why', async (context) => {
    const { url } = await deadAddress(context);
    await expect(new TailrunClient({ url }).submit(tinySweep())).rejects.toThrow('it has stopped answering');
  });

  test('a read goes on once new connections work', async (context) => {
    const { relay, url } = await deadAddress(context);
    const page = new TailrunClient({ url }).experiments();
    await waitFor('its request', () => relay.accepted);
    relay.targetPort = coordinator.port;
    expect((await page).items).toEqual([]);
  });
});
