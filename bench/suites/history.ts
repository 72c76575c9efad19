// Reading months of history through the API: 100,000 points and over 5,000,000 runs.
import { execFileSync } from 'node:child_process';
import { querySql, serveTailrun, startPostgres } from '@tailrun/testing';
import { generateHistory } from '../harness/history-data';
import { printTable, printTargets } from '../harness/report';
import { buildProduct, type SuiteOptions } from '../harness/suite';
import { percentile, timeWall } from '../harness/timing';

function search(query: string, sort = '', desc = false): [string, string] {
  const name = [query, sort && `sorted by ${sort}`].filter(Boolean).join(', ');
  return [name, `/points?${new URLSearchParams({ query, sort, desc: String(desc) })}`];
}

const REQUESTS: [name: string, path: string][] = [
  ['the list', '/experiments'],
  ['the list, by tag and name', '/experiments?tag=desk-3&name=study-1'],
  ['a page of a large result', '/experiments/large/points'],
  ["a point's runs", '/experiments/large/runs?point=500'],
  search('contract.type = barrier and (cv < 0.1 or estimator.type in (ams, smc))'),
  search('tag = desk-3 and date >= 2026-01-05 and warning = few-hits'),
  search('name = study-7', 'mean', true),
  search('', 'cv'),
  search('estimator.type = subset and mean < 1e-9', 'workVariance'),
  search('contract.type = barrier and model.volatility >= 0.4', 'relativeError'),
  search('cv < 0.01', 'contract.strike', true),
  // These match nothing, so they read every point.
  search('reference.z > 4 or reference.z < -4'),
  search('model.volatility > 0.9'),
];

/** What history would cost without its narrow table. */
const PLAIN_SCAN = "SELECT point FROM summaries ORDER BY summary -> 'cv' LIMIT 100";

async function milliseconds(repeats: number, work: () => Promise<unknown>): Promise<number[]> {
  await work();
  const times = [];
  while (times.length < repeats) times.push(1000 * (await timeWall(work)).wallSeconds);
  return times;
}

async function get(url: string): Promise<Response> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: ${await response.text()}`);
  return response;
}

async function timeRequests(api: string, databaseUrl: string, repeats: number): Promise<void> {
  const measured = [];
  for (const [name, path] of REQUESTS) {
    measured.push({ name, times: await milliseconds(repeats, async () => (await get(api + path)).json()) });
  }
  printTargets(
    `95th percentile of ${repeats} requests`,
    measured.map(({ name, times }) => ({ name, figure: percentile(times, 0.95), unit: 'ms', atMost: 100 })),
  );

  const comparison = async (): Promise<unknown> => (await get(`${api}/comparison?id=study-1&id=study-2`)).json();
  printTable(
    'Beside them',
    ['Work', 'Median ms'],
    [
      [
        'a sort by cv in plain SQL on the stored summaries',
        percentile(await milliseconds(5, () => querySql(databaseUrl, PLAIN_SCAN)), 0.5),
      ],
      ['a comparison of 200 points and their 10,000 runs', percentile(await milliseconds(5, comparison), 0.5)],
    ],
  );
}

function residentMegabytes(pid: number): number {
  return (Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' })) * 1024) / 1e6;
}

/** Reads the coordinator's memory after every hundredth of the runs. */
async function exportRuns(url: string, pid: number, runs: number): Promise<{ megabytes: number; memory: number[] }> {
  const memory: number[] = [];
  let [bytes, lines] = [0, 0];
  for await (const chunk of (await get(url)).body ?? []) {
    bytes += chunk.length;
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
    if (lines >= ((memory.length + 1) * runs) / 100) memory.push(residentMegabytes(pid));
  }
  if (lines < runs) throw new Error(`The export has ${lines} lines for ${runs} runs`);
  return { megabytes: bytes / 1e6, memory };
}

async function measureExports(api: string, pid: number): Promise<void> {
  const { progress } = await (await get(`${api}/experiments/large`)).json();
  const measured = [];
  for (const format of ['csv', 'json']) {
    const url = `${api}/experiments/large/export/runs?format=${format}`;
    const { result, wallSeconds } = await timeWall(() => exportRuns(url, pid, progress.done));
    const early = Math.max(...result.memory.slice(0, result.memory.length / 5));
    measured.push({ format, wallSeconds, size: result.megabytes, early, peak: Math.max(...result.memory) });
  }
  printTable(
    `Export of ${progress.done.toLocaleString('en-US')} runs, and the coordinator's peak resident memory`,
    ['Format', 'Seconds', 'MB sent', 'MB in the first fifth', 'MB in all'],
    measured.map(({ format, wallSeconds, size, early, peak }) => [format, wallSeconds, size, early, peak]),
  );
  printTargets(
    'Constant memory',
    measured.map(({ format, early, peak }) => ({
      name: `${format}: peak over that of the first fifth`,
      figure: peak / early,
      unit: '×',
      atMost: 1.2,
    })),
  );
}

export async function run({ quick }: SuiteOptions): Promise<void> {
  buildProduct();
  const postgres = await startPostgres();
  try {
    const { url, process: coordinator } = await serveTailrun(['--cores', '0'], {
      env: { TAILRUN_DATABASE_URL: postgres.url },
    });
    try {
      await generateHistory(
        postgres.url,
        quick ? { largePoints: 1000, smallExperiments: 40 } : { largePoints: 10_000, smallExperiments: 900 },
      );
      const [stored] = await querySql(
        postgres.url,
        'SELECT sum(point_count) AS points, sum(done) AS runs FROM experiments',
      );
      printTable('Stored', ['Points', 'Runs'], [[Number(stored.points), Number(stored.runs)]]);
      await timeRequests(`${url}/api/v1`, postgres.url, quick ? 10 : 40);
      await measureExports(`${url}/api/v1`, coordinator.pid);
    } finally {
      await coordinator.stop();
    }
  } finally {
    await postgres.stop();
  }
}
