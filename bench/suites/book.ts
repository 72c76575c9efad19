// The example book, and how long the command takes to hand a large one to a coordinator.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ExperimentResult } from '@tailrun/documents';
import { runTailrun, temporaryFolder, workbook, type WorkbookCell } from '@tailrun/testing';
import { withCluster } from '../cluster/services';
import { childrenOf, cpuSecondsOf, postmasterPid } from '../cluster/usage';
import { printTable, printTargets } from '../harness/report';
import { buildProduct, workspaceRoot, type Suite } from '../harness/suite';
import { timeWall } from '../harness/timing';

const EXAMPLE = join(workspaceRoot, 'examples/book/desk.yaml');

interface Times {
  wall: number;
  cpu: number;
}

export const run: Suite = async ({ quick }) => {
  buildProduct();
  const rows = quick ? 1000 : 10_000;
  const example = await priceExample();
  const [sweep, csv, tenCsv, xlsx, tenXlsx] = await accept([
    [
      'book=null',
      'contract={ type: european, right: call, maturity: 1 }',
      `sweep.contract.strike={ from: 80, to: 120, count: ${rows} }`,
    ],
    ...(['csv', 'xlsx'] as const).flatMap((format) =>
      [rows, 10 * rows].map((count) => [`book=${writeBook(count, format)}`]),
    ),
  ]);

  const measured: [string, Times][] = [
    [`A sweep of ${rows} calls`, sweep],
    [`CSV, ${rows} rows`, csv],
    [`CSV, ${10 * rows} rows`, tenCsv],
    [`xlsx, ${rows} rows`, xlsx],
    [`xlsx, ${10 * rows} rows`, tenXlsx],
  ];
  printTable(
    'From the start of `run --detach` until the coordinator has stored the experiment',
    ['Experiment', 'Wall, s', 'CPU of the command, coordinator and Postgres, s'],
    measured.map(([name, { wall, cpu }]) => [name, wall, cpu]),
  );
  printTable(
    'The example of thirty trades, from an empty home',
    ['Wall, s', "The runs' CPU, s"],
    [[example.wall, example.cpu]],
  );
  printTargets('Books', [
    { name: 'Thirty trades priced in', figure: example.wall, unit: 's', atMost: 30 },
    { name: `${rows} rows of CSV accepted in`, figure: csv.wall, unit: 's', atMost: 3 },
    { name: `${rows} rows of xlsx accepted in`, figure: xlsx.wall, unit: 's', atMost: 3 },
    { name: 'Growth for ten times the rows of CSV', figure: tenCsv.wall / csv.wall, atMost: 10 },
    { name: 'Growth for ten times the rows of xlsx', figure: tenXlsx.wall / xlsx.wall, atMost: 10 },
  ]);
};

async function tailrun(args: string[], env: Record<string, string> = {}): Promise<{ stdout: string; wall: number }> {
  const { result, wallSeconds } = await timeWall(() => runTailrun(args, { env }));
  if (result.code !== 0) throw new Error(result.stderr);
  return { stdout: result.stdout, wall: wallSeconds };
}

async function priceExample(): Promise<Times> {
  const { stdout, wall } = await tailrun(['run', EXAMPLE, '--cores', '2', '--format', 'json']);
  const { points } = JSON.parse(stdout) as ExperimentResult;
  return { wall, cpu: points.reduce((seconds, { cpuSeconds }) => seconds + cpuSeconds.total, 0) };
}

/** Submits the example under each list of overrides, to a coordinator with no worker. */
function accept(experiments: string[][]): Promise<Times[]> {
  return withCluster({ redis: false }, async (cluster) => {
    const { url, client } = await cluster.startCoordinator();
    const postmaster = await postmasterPid(cluster);
    const roots = childrenOf(process.pid).includes(postmaster) ? [process.pid] : [process.pid, postmaster];
    const cpuSoFar = (): number => roots.reduce((seconds, pid) => seconds + cpuSecondsOf(pid), 0);

    const times: Times[] = [];
    for (const overrides of experiments) {
      const before = cpuSoFar();
      const flags = overrides.flatMap((override) => ['--set', override]);
      const { stdout, wall } = await tailrun(['run', EXAMPLE, '--detach', ...flags], { TAILRUN_URL: url });
      times.push({ wall, cpu: cpuSoFar() - before });
      await client.delete(stdout.trim());
    }
    return times;
  });
}

/** The example's trades over and over, each with an id and a notional of its own. */
function writeBook(count: number, format: 'csv' | 'xlsx'): string {
  const text = readFileSync(join(workspaceRoot, 'examples/book/trades.csv'), 'utf8');
  const [headings, ...trades] = text
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const rows = Array.from({ length: count }, (_, index) =>
    trades[index % trades.length].with(0, `T${index}`).with(headings.indexOf('notional'), String(index + 1)),
  );
  const table = [headings, ...rows];
  const file = join(temporaryFolder(), `trades.${format}`);
  writeFileSync(
    file,
    format === 'csv'
      ? table.map((row) => row.join(',')).join('\n')
      : workbook({ Trades: table.map((row) => row.map(stored)) }),
  );
  return file;
}

function stored(cell: string): WorkbookCell {
  if (cell === '') return null;
  if (/^\d{4}-\d\d-\d\d$/.test(cell)) return new Date(cell);
  return Number.isNaN(Number(cell)) ? cell : Number(cell);
}
