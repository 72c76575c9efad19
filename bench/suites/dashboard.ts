// How a 10,000-point experiment feels in Chromium: from each action to the frame that shows its result.
import { TailrunClient } from '@tailrun/client';
import { formatCount, hasEnded } from '@tailrun/documents';
import { launchBrowser, serveTailrun, startPostgres, waitFor } from '@tailrun/testing';
import type { Page } from 'playwright-core';
import { printTable, printTargets } from '../harness/report';
import { buildProduct, type Suite } from '../harness/suite';
import { percentile, timeWall } from '../harness/timing';

const OPENING_TARGET_MS = 3000;
const ACTION_TARGET_MS = 500;

interface Action {
  name: string;
  opensPage?: boolean;
  perform(page: Page): Promise<unknown>;
}

interface Timing {
  wallMs: number;
  /** Of the page's main thread, which other load on the machine disturbs far less. */
  cpuMs: number;
}

export const run: Suite = async ({ quick }) => {
  buildProduct();
  const postgres = await startPostgres();
  const server = await serveTailrun([], { env: { TAILRUN_DATABASE_URL: postgres.url } });
  const browser = await launchBrowser();
  try {
    const sides = [10, quick ? 30 : 100];
    const timings: Timing[][] = [];
    for (const side of sides) {
      const id = await completeSweep(new TailrunClient({ url: server.url }), side);
      const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
      timings.push(await timeActions(page, actionsOn(`${server.url}/experiments/${id}`), quick ? 1 : 5));
      await page.close();
    }
    report(
      sides.map((side) => formatCount(side * side)),
      timings,
    );
  } finally {
    await browser.close();
    await server.process.stop();
    await postgres.stop();
  }
};

async function completeSweep(client: TailrunClient, side: number): Promise<string> {
  const { id } = await client.submit({
    model: { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 },
    contract: { type: 'european', right: 'call', strike: 100, maturity: 1 },
    estimator: { type: 'mc', samples: 1000 },
    sweep: {
      'contract.strike': { from: 80, to: 160, count: side },
      'model.volatility': { from: 0.2, to: 0.5, count: side },
    },
    runs: 3,
  });
  await waitFor('the sweep to end', async () => hasEnded((await client.experiment(id)).status), {
    timeoutMs: 900_000,
    intervalMs: 500,
  });
  return id;
}

function actionsOn(address: string): Action[] {
  const heatMap = (page: Page): Promise<void> => page.locator('[aria-label=cell]').waitFor();
  const press = (page: Page, text: string): Promise<void> =>
    page.locator(`button:text-is("${text}")`).dispatchEvent('click');
  const choose = (page: Page, label: string, index: number): Promise<unknown> =>
    page.locator(`label:text-is("${label}") + select`).selectOption({ index });
  return [
    { name: 'Open the experiment', opensPage: true, perform: (page) => page.goto(address).then(() => heatMap(page)) },
    { name: 'Sort the table', perform: (page) => press(page, 'cv') },
    { name: 'Switch the scale', perform: (page) => press(page, 'Log') },
    { name: 'Plot against the other axis', perform: (page) => choose(page, 'Against', 1) },
    { name: 'Recolour the heat map', perform: (page) => choose(page, 'Colour', 1) },
    {
      name: 'Open a point',
      perform: (page) =>
        page
          .locator('tbody a')
          .first()
          .dispatchEvent('click')
          .then(() => page.locator('[aria-label=rect]').waitFor()),
    },
    { name: 'Go back', opensPage: true, perform: (page) => page.goBack().then(() => heatMap(page)) },
  ];
}

/** The median of each action over some rounds. */
async function timeActions(page: Page, actions: readonly Action[], rounds: number): Promise<Timing[]> {
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('Performance.enable', { timeDomain: 'threadTicks' });
  const cpuSeconds = async (): Promise<number> =>
    (await devTools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'ThreadTime')?.value ?? NaN;

  const samples = actions.map((): Timing[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [position, { perform, opensPage }] of actions.entries()) {
      const cpuBefore = await cpuSeconds();
      const { wallSeconds } = await timeWall(async () => {
        await perform(page);
        await page.evaluate('new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)))');
      });
      // Loading a page starts its clock again.
      const cpuSpent = (await cpuSeconds()) - (opensPage ? 0 : cpuBefore);
      samples[position].push({ wallMs: 1000 * wallSeconds, cpuMs: 1000 * cpuSpent });
    }
  }
  const median = (timings: Timing[], field: keyof Timing): number =>
    percentile(
      timings.map((timing) => timing[field]),
      0.5,
    );
  return samples.map((timings) => ({ wallMs: median(timings, 'wallMs'), cpuMs: median(timings, 'cpuMs') }));
}

function report([few, many]: string[], [small, large]: Timing[][]): void {
  const actions = actionsOn('');
  printTable(
    'Milliseconds from an action to its frame',
    ['Action', `${few} points`, `${many} points`, `${many} points, CPU of the page`],
    actions.map(({ name }, position) => [name, small[position].wallMs, large[position].wallMs, large[position].cpuMs]),
  );
  const slowest = (opensPage: boolean): number =>
    Math.max(
      ...large.filter((_, position) => Boolean(actions[position].opensPage) === opensPage).map(({ wallMs }) => wallMs),
    );
  printTargets('The dashboard', [
    { name: `Opening ${many} points`, figure: slowest(true), unit: 'ms', atMost: OPENING_TARGET_MS },
    { name: `The slowest action on ${many} points`, figure: slowest(false), unit: 'ms', atMost: ACTION_TARGET_MS },
  ]);
}
