// Whether the coordinator's memory stays level from a million tiny runs to ten million, each on a new cluster.
// The worker's cores repeat one real run throughout each batch. The coordinator cannot tell, and it halves the time.
import { LIMITS } from '@tailrun/experiment';
import { estimate } from '@tailrun/pricing';
import { tinySweep } from '@tailrun/testing';
import { startWorker } from '@tailrun/worker';
import { complete, strikes, withCluster } from '../cluster/services';
import { SimulatedPool } from '../cluster/simulated-pool';
import { firstPointOf } from '../cluster/sized-sweep';
import { peakMegabytesOf } from '../cluster/usage';
import { printTable, printTargets } from '../harness/report';
import type { Suite } from '../harness/suite';
import { timeWall } from '../harness/timing';

const CORES = 2;

interface Size {
  points: number;
  runs: number;
}

/** The two extremes. In each, what is ten times larger reaches its limit. */
const SHAPES: { name: string; sizeOf(total: number): Size }[] = [
  { name: 'few points', sizeOf: (total) => ({ points: 10, runs: total / 10 }) },
  { name: 'many points', sizeOf: (total) => ({ points: total / 100, runs: 100 }) },
];

export const run: Suite = async ({ quick }) => {
  const total = quick ? 100_000 : 10 * LIMITS.runsPerPoint;
  const targets = [];
  for (const { name, sizeOf } of SHAPES) {
    const [tenth, whole] = [await measure(sizeOf(total / 10)), await measure(sizeOf(total))];
    printTable(
      `Tiny runs at ${name}, through Redis`,
      ['Points', 'Runs of each', 'Finished in, s', 'Coordinator peak, MB', 'Database, MB'],
      [tenth, whole].map(({ points, runs, seconds, peakMb, databaseMb }) => [
        points,
        runs,
        seconds,
        peakMb,
        databaseMb,
      ]),
    );
    const figure = whole.peakMb / tenth.peakMb;
    targets.push({ name: `Growth of the coordinator's memory, at ${name}`, figure, atMost: 1.3 });
  }
  printTargets('Ten times the runs', targets);
};

function measure({ points, runs }: Size): Promise<Size & Record<'seconds' | 'peakMb' | 'databaseMb', number>> {
  return withCluster({ redis: true }, async (cluster) => {
    const { client, process } = await cluster.startCoordinator();
    const worker = await startWorker({ ...cluster.services, cores: CORES, logLevel: 'warn' }, tinyRunPool());
    const sweep = tinySweep({ sweep: strikes(points), runs });
    const finishing = timeWall(async () => complete(client, (await client.submit(sweep)).id));
    const { result: info, wallSeconds } = await finishing.finally(() => worker.close({ drainSeconds: 0 }));

    // Serving the result counts towards the coordinator's memory.
    const result = await client.result(info.id);
    const [{ stored, bytes }] = await cluster.query<{ stored: number; bytes: number }>(
      'SELECT count(*)::int AS stored, pg_database_size(current_database())::float8 AS bytes FROM runs',
    );
    if (stored !== points * runs || result.points.some((point) => point.runs !== runs)) {
      throw new Error('Runs are missing');
    }
    return { points, runs, seconds: wallSeconds, peakMb: peakMegabytesOf(process.pid), databaseMb: bytes / 1e6 };
  });
}

/** Each batch has figures of its own, since a summary keeps nothing of a figure on which all runs agree. */
function tinyRunPool(): SimulatedPool {
  const point = firstPointOf(tinySweep());
  let seed = 0;
  return new SimulatedPool(CORES, () => ({
    ...estimate(point, { seed: ++seed }),
    seed,
    cpuSeconds: 5e-5 * (1 + (seed % 97) / 1000),
  }));
}
