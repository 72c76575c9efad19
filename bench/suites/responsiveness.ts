// How soon the cluster acts on a cancel, a newcomer and a dead worker. Each figure is the worst of its trials.
import type { TailrunClient } from '@tailrun/client';
import { isRunning, slowSweep, tinySweep, waitFor, type TestCluster, type TestWorker } from '@tailrun/testing';
import { complete, strikes, withCluster } from '../cluster/services';
import { sizedSweep } from '../cluster/sized-sweep';
import { childrenOf, cpuSecondsOf } from '../cluster/usage';
import { printTargets } from '../harness/report';
import type { Suite } from '../harness/suite';
import { timeWall } from '../harness/timing';

const CORES = 2;
const ENDLESS = slowSweep(5e6, { sweep: undefined, runs: 10 });
const POLL = { intervalMs: 10 };

export const run: Suite = ({ quick }) =>
  withCluster({ redis: true }, async (cluster) => {
    const [{ client }, worker] = await Promise.all([cluster.startCoordinator(), cluster.startWorker({ cores: CORES })]);
    const worstOf = async (trial: () => Promise<number>): Promise<number> => {
      const seconds = [];
      for (let count = 0; count < (quick ? 1 : 5); count++) seconds.push(await trial());
      return Math.max(...seconds);
    };

    const cancel = await worstOf(() => secondsToFreeCores(client, worker));
    const behind = [];
    for (const milliseconds of [50, 2000]) {
      const huge = await client.submit(sizedSweep(milliseconds, { sweep: strikes(1000), runs: 1000 }));
      await waitFor('the huge experiment', async () => (await client.experiment(huge.id)).progress.done > CORES);
      behind.push(await worstOf(() => secondsToFirstRun(client)));
      await client.delete(huge.id);
    }
    printTargets('Responsiveness', [
      { name: 'Cancel frees the cores in', figure: cancel, unit: 's', atMost: 2 },
      { name: 'First result behind a million 50 ms runs', figure: behind[0], unit: 's', atMost: 5 },
      { name: 'First result behind a million 2 s runs', figure: behind[1], unit: 's', atMost: 5 },
      {
        name: "A killed worker's runs go to another in",
        figure: await secondsToTakeOver(cluster, client, worker),
        unit: 's',
        atMost: 30,
      },
    ]);
  });

/** Once each core has used a second, the compute processes have started and are in their runs. */
async function occupy(client: TailrunClient, { process }: TestWorker): Promise<string> {
  const before = cpuSecondsOf(process.pid);
  const { id } = await client.submit(ENDLESS);
  await waitFor('the runs to start', () => cpuSecondsOf(process.pid) > before + CORES);
  return id;
}

async function secondsToFreeCores(client: TailrunClient, worker: TestWorker): Promise<number> {
  const id = await occupy(client, worker);
  const computing = childrenOf(worker.process.pid);
  const { wallSeconds } = await timeWall(async () => {
    await client.control(id, 'cancel');
    await waitFor('the compute processes to end', () => !computing.some((pid) => isRunning(pid)), POLL);
  });
  return wallSeconds;
}

async function secondsToFirstRun(client: TailrunClient): Promise<number> {
  const { result: id, wallSeconds } = await timeWall(async () => {
    const { id } = await client.submit(tinySweep(), { fresh: true });
    await waitFor('a first run', async () => (await client.experiment(id)).progress.done, POLL);
    return id;
  });
  await complete(client, id);
  return wallSeconds;
}

async function secondsToTakeOver(cluster: TestCluster, client: TailrunClient, worker: TestWorker): Promise<number> {
  await client.delete(await occupy(client, worker));
  const { id } = await client.submit({ ...ENDLESS, runs: 1 });
  const holder = `SELECT FROM batches WHERE experiment_id = $1 AND worker_id = $2 AND ranges @> '[{"to": 1}]'`;
  const heldBy = (node: TestWorker): Promise<unknown> =>
    waitFor('the run to be claimed', async () => (await cluster.query(holder, [id, node.id])).length);
  await heldBy(worker);
  const standIn = await cluster.startWorker();
  const { wallSeconds } = await timeWall(async () => {
    await worker.process.stop('SIGKILL');
    await heldBy(standIn);
  });
  return wallSeconds;
}
