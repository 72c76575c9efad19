// Compares an estimator with itself: three points that differ by one path in 20,000 have a true speed-up of 1.
// Each try has new compute processes and a seed of its own.
import type { TailrunClient } from '@tailrun/client';
import type { ComparisonEntry } from '@tailrun/documents';
import { allRuns, type TestCluster } from '@tailrun/testing';
import { complete, withCluster } from '../cluster/services';
import { printTable, printTargets, type Target } from '../harness/report';
import type { Suite } from '../harness/suite';

const SAMPLES = [20_000, 20_001, 20_002];
const SWEEP = {
  model: { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 },
  contract: { type: 'asian', right: 'call', strike: 100, monitoring: 12, maturity: 1 },
  estimator: { type: 'mc' },
  sweep: { 'estimator.samples': SAMPLES },
  runs: 50,
};
/** Sound 95% intervals hold the truth this often, 17 times in 20, with a chance of 98%. */
const SHARE_HELD = 0.85;

interface Try {
  entries: ComparisonEntry[];
  /** The time of the very first run over the median of its point. */
  firstRun: number;
}

export const run: Suite = ({ quick }) =>
  withCluster({ redis: false }, async (cluster) => {
    const { client } = await cluster.startCoordinator();
    const targets: Target[] = [];
    const rows = [];
    // Common random numbers cancel most of the variances' noise, so the interval is narrow and the times are on trial.
    for (const commonRandomNumbers of [false, true]) {
      const tries: Try[] = [];
      for (let seed = 1; seed <= (quick ? 3 : 20); seed++) {
        tries.push(await tryOnce(cluster, client, { ...SWEEP, seed, commonRandomNumbers }));
      }
      const seeds = commonRandomNumbers ? 'common seeds' : 'independent seeds';
      targets.push(...[1, 2].map((index) => coverage(tries, index, seeds)));
      rows.push([seeds, ...timeFigures(tries)]);
    }
    const header = [
      'Sweep',
      "First point's time over the others', median",
      'Least',
      'Most',
      'First run over the usual, median',
    ];
    printTable('CPU times', header, rows);
    printTargets("Tries in which the speed-up's interval holds 1", targets);
  });

async function tryOnce(cluster: TestCluster, client: TailrunClient, experiment: object): Promise<Try> {
  const worker = await cluster.startWorker({ cores: 2 });
  const { id } = await client.submit(experiment, { fresh: true });
  await complete(client, id);
  await worker.process.stop();
  const [{ entries }] = (await client.compare([id])).groups;
  const [first] = await allRuns(client, id);
  return { entries, firstRun: Number(first.cpuSeconds) / Number(entries[0].point.cpuSeconds.median) };
}

function coverage(tries: readonly Try[], index: number, seeds: string): Target {
  const intervals = tries.map(({ entries }) => entries[index].speedUp?.interval);
  return {
    name: `${SAMPLES[index]} against ${SAMPLES[0]} samples, ${seeds}`,
    figure: intervals.filter((interval) => interval && interval[0] <= 1 && 1 <= interval[1]).length,
    unit: `of ${tries.length}`,
    atLeast: Math.floor(SHARE_HELD * tries.length),
  };
}

function timeFigures(tries: readonly Try[]): number[] {
  const ratios = tries.map(({ entries }) => {
    const [first, second, third] = entries.map(({ point }) => Number(point.cpuSeconds.mean));
    return (2 * first) / (second + third);
  });
  return [median(ratios), Math.min(...ratios), Math.max(...ratios), median(tries.map(({ firstRun }) => firstRun))];
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
