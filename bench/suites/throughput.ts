// What the queue and the database cost, on two cores that they share with the runs.
import { tinySweep, type TestCluster } from '@tailrun/testing';
import { bareRate } from '../cluster/bare-processes';
import { jobPerRunRate } from '../cluster/job-per-run';
import { complete, strikes, withCluster } from '../cluster/services';
import { firstPointOf, sizedSweep } from '../cluster/sized-sweep';
import { cpuSecondsOf, postmasterPid } from '../cluster/usage';
import { printTable, printTargets } from '../harness/report';
import type { Suite } from '../harness/suite';
import { timeWall } from '../harness/timing';

const CORES = 2;

interface Measured {
  /** From submission to the stored result. */
  runsPerSecond: number;
  /** CPU of the coordinator, the worker and its compute processes. */
  tailrunMicroseconds: number;
  postgresMicroseconds: number;
}

export const run: Suite = async ({ quick }) => {
  const tiny = tinySweep({ sweep: strikes(quick ? 200 : 1500), runs: 100 });
  const longRuns = quick ? 100 : 1000;
  const long = sizedSweep(50, { sweep: strikes(10), runs: longRuns / 10 });

  const rows = [];
  for (const [name, redis, target] of [
    ['through Redis', true, 5000],
    ['embedded', false, 3000],
  ] as const) {
    const figures = await withCluster({ redis }, async (cluster) => {
      const baseline = await jobPerRunRate(cluster, firstPointOf(tiny), quick ? 1000 : 5000);
      const measure = await start(cluster);
      await measure({ ...long, runs: 2, seed: 0 });
      const ours = await measure(tiny);
      // Before and after, since the machine's own speed drifts by as much as the queue costs.
      const bare = (): Promise<number> => bareRate(firstPointOf(long), longRuns / 2, CORES);
      const [before, queued, after] = [await bare(), await measure(long), await bare()];
      return { baseline, ours, bare: (before + after) / 2, long: queued };
    });
    rows.push({ name, target, ...figures });
  }

  printTable(
    'Tiny runs (256 paths) stored per second, and the CPU time of each',
    ['Queue', 'tailrun', 'A job and an insert per run', 'Ratio', 'tailrun, µs', 'Postgres, µs'],
    rows.map(({ name, ours, baseline }) => [
      name,
      ours.runsPerSecond,
      baseline,
      ours.runsPerSecond / baseline,
      ours.tailrunMicroseconds,
      ours.postgresMicroseconds,
    ]),
  );
  printTable(
    'Runs of 50 ms per second, and the CPU time of each',
    ['Queue', 'tailrun', 'Two bare processes', 'tailrun, µs', 'Postgres, µs'],
    rows.map(({ name, long, bare }) => [
      name,
      long.runsPerSecond,
      bare,
      long.tailrunMicroseconds,
      long.postgresMicroseconds,
    ]),
  );
  printTargets(
    'Throughput',
    rows.flatMap(({ name, target, ours, long, bare }) => [
      { name: `Tiny runs ${name}`, figure: ours.runsPerSecond, unit: 'a second', atLeast: target },
      {
        name: `50 ms runs ${name}, against bare processes`,
        figure: (100 * long.runsPerSecond) / bare,
        unit: '%',
        atLeast: 90,
      },
    ]),
  );
};

/** With Redis the worker is a process of its own. Without, it is inside the coordinator, as in a local `run`. */
async function start(cluster: TestCluster): Promise<(sweep: object) => Promise<Measured>> {
  const isEmbedded = !cluster.services.redisUrl;
  const coordinator = await cluster.startCoordinator({ cores: isEmbedded ? CORES : 0 });
  const services = isEmbedded ? [coordinator] : [coordinator, await cluster.startWorker({ cores: CORES })];
  const postmaster = await postmasterPid(cluster);
  const cpu = (): number[] => [
    services.reduce((seconds, { process }) => seconds + cpuSecondsOf(process.pid), 0),
    cpuSecondsOf(postmaster),
  ];

  return async (sweep) => {
    const { client } = coordinator;
    const before = cpu();
    const { result, wallSeconds } = await timeWall(async () => complete(client, (await client.submit(sweep)).id));
    const runs = result.progress.done;
    const [tailrunMicroseconds, postgresMicroseconds] = cpu().map((seconds, i) => (1e6 * (seconds - before[i])) / runs);
    return { runsPerSecond: runs / wallSeconds, tailrunMicroseconds, postgresMicroseconds };
  };
}
