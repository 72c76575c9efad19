// A sweep of 10,000 points × 100 tiny runs, beside one a tenth the size, each on a new cluster.
import { tinySweep } from '@tailrun/testing';
import { complete, strikes, withCluster } from '../cluster/services';
import { cpuSecondsOf, peakMegabytesOf, postmasterPid, redisInfo } from '../cluster/usage';
import { printTable, printTargets } from '../harness/report';
import type { Suite } from '../harness/suite';
import { timeWall } from '../harness/timing';

const RUNS = 100;

const MEASURES = {
  acceptSeconds: 'Accepted in, s',
  finishSeconds: 'Finished in, s',
  coordinatorCpu: 'Coordinator CPU, s',
  postgresCpu: 'Postgres CPU, s',
  coordinatorMb: 'Coordinator peak, MB',
  workerMb: 'Worker peak, MB',
  redisMb: 'Redis peak, MB',
  databaseMb: 'Database, MB',
};
type Figures = Record<keyof typeof MEASURES, number>;

export const run: Suite = async ({ quick }) => {
  const points = quick ? 1000 : 10_000;
  const [tenth, whole] = [await measure(points / 10), await measure(points)];
  const growth = (name: keyof Figures): number => whole[name] / tenth[name];

  printTable(
    `Points of ${RUNS} tiny runs, through Redis on two cores`,
    ['Measure', `${points / 10} points`, `${points} points`, 'Growth'],
    (Object.keys(MEASURES) as (keyof Figures)[]).map((name) => [
      MEASURES[name],
      tenth[name],
      whole[name],
      growth(name),
    ]),
  );
  printTargets('A million runs', [
    { name: 'Accepted in', figure: whole.acceptSeconds, unit: 's', atMost: 2 },
    { name: "Coordinator's peak memory", figure: whole.coordinatorMb, unit: 'MB', atMost: 400 },
    { name: "Redis's peak memory", figure: whole.redisMb, unit: 'MB', atMost: 50 },
    { name: 'Growth of the time, for ten times the job', figure: growth('finishSeconds'), atMost: 10 },
    { name: "Growth of the coordinator's memory", figure: growth('coordinatorMb'), atMost: 10 },
    { name: "Growth of Redis's memory", figure: growth('redisMb'), atMost: 10 },
  ]);
};

function measure(points: number): Promise<Figures> {
  return withCluster({ redis: true }, async (cluster) => {
    const [{ client, process }, worker] = await Promise.all([
      cluster.startCoordinator(),
      cluster.startWorker({ cores: 2 }),
    ]);
    const postmaster = await postmasterPid(cluster);
    const cpuBefore = [process.pid, postmaster].map(cpuSecondsOf);

    const accepted = await timeWall(() => client.submit(tinySweep({ sweep: strikes(points), runs: RUNS })));
    const finished = await timeWall(() => complete(client, accepted.result.id));
    const [coordinatorCpu, postgresCpu] = [process.pid, postmaster].map((pid, i) => cpuSecondsOf(pid) - cpuBefore[i]);

    // Serving the result counts towards the coordinator's memory.
    const result = await client.result(accepted.result.id);
    const [{ stored, bytes }] = await cluster.query<{ stored: number; bytes: number }>(
      'SELECT count(*)::int AS stored, pg_database_size(current_database())::float8 AS bytes FROM runs',
    );
    if (stored !== points * RUNS || result.points.some(({ runs }) => runs !== RUNS))
      throw new Error('Runs are missing');
    return {
      acceptSeconds: accepted.wallSeconds,
      finishSeconds: accepted.wallSeconds + finished.wallSeconds,
      coordinatorCpu,
      postgresCpu,
      coordinatorMb: peakMegabytesOf(process.pid),
      workerMb: peakMegabytesOf(worker.process.pid),
      redisMb: peakMegabytesOf((await redisInfo(cluster)).process_id),
      databaseMb: bytes / 1e6,
    };
  });
}
