import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runTailrun, temporaryFolder } from '@tailrun/testing';
import { expect, test } from 'vitest';
import { cutTexts, download, link, plot, save, table } from './pages';
import { client, complete, digitals, open, server, signedIn, TOKEN } from './server';

test('a name like a formula and like markup stays text in the page, the report, the CSV and the terminal', async () => {
  const name = '=1+1<img src=x onerror=alert(1)></title></script><!--<script>';
  const id = await complete(
    digitals(name, { tags: [name], description: name, sweep: { 'contract.strike': [1, 1.2] } }),
  );
  const page = await signedIn('/');
  await link(page, name).click();
  await plot(page, 'Price').waitFor();
  expect(await page.getByRole('heading', { level: 1 }).textContent()).toBe(name);
  expect(await page.locator('main img').count()).toBe(0);

  const file = join(temporaryFolder(), 'report.html');
  writeFileSync(file, await download(page, 'Report, as HTML'));
  const report = await open(pathToFileURL(file).href, { offline: true });
  await plot(report, 'Price').waitFor();
  expect(await report.getByRole('heading', { level: 1 }).textContent()).toBe(name);
  expect(await report.title()).toBe(`${name} · tailrun`);
  expect(await report.locator('img').count()).toBe(0);

  const env = { TAILRUN_URL: server.url, TAILRUN_TOKEN: TOKEN };
  const [terminal, csv] = await Promise.all([
    runTailrun(['show', id], { env }),
    runTailrun(['query', `id = "${id}"`, '--format', 'csv'], { env }),
  ]);
  expect(terminal.stdout.replace(/\s/g, '')).toContain(name.replace(/\s/g, ''));
  expect(csv.stdout).toContain(name);
  expect(csv.stdout).not.toMatch(/(^|,)"?=/m);
});

test('downloads send the token, and the report has the same table and its points offline', async () => {
  const page = await signedIn('/experiments/tails');
  const { points } = await client.result('tails');
  expect(JSON.parse(await download(page, 'Points, as JSON'))).toEqual(points);
  expect(await download(page, 'Points, as CSV')).toContain(String(points[5].mean));
  expect((await download(page, 'Runs, as CSV')).trim().split('\n')).toHaveLength(1 + 30);

  const file = join(temporaryFolder(), 'report.html');
  writeFileSync(file, await download(page, 'Report, as HTML'));
  const report = await open(pathToFileURL(file).href, { offline: true });
  expect(await table(report, 'Points').textContent()).toBe(await table(page, 'Points').textContent());
  await table(report, 'Comparison').waitFor();
  await link(report, '5').first().click();
  await plot(report, 'Running mean').waitFor();
  await plot(report, 'Thresholds').waitFor();
  await report.goBack();
  await plot(report, 'Heat map').waitFor();
});

test('no page cuts a number, a verdict or a warning, on a phone or a laptop', async () => {
  const label = 'A label that is long enough to need more than one line, with 3.8e-19 in it';
  const estimator = [
    { type: 'mc', samples: 2000, label },
    { type: 'subset', samples: 500 },
  ];
  await complete(
    digitals('remote', {
      greeks: ['delta'],
      sweep: { 'contract.strike': [1.2, 6], estimator: [estimator[0], 'auto'] },
    }),
  );
  await complete(digitals('rows', { sweep: { estimator } }));
  const page = await signedIn('/');
  for (const path of [
    '/',
    '/experiments/remote',
    '/experiments/rows',
    '/experiments/tails?pivot=estimator',
    '/experiments/tails/points/5',
    '/history',
    '/compare?id=tails&id=remote',
    '/workers',
    '/new',
  ]) {
    await page.goto(server.url + path);
    await page.locator('table, textarea').first().waitFor();
    for (const width of [360, 1280]) {
      await page.setViewportSize({ width, height: 740 });
      await expect.poll(() => cutTexts(page), { timeout: 20_000, message: `${path} at ${width} px` }).toEqual([]);
    }
  }
});

test('the baseline is chosen and named, and tables and figures are saved as the command writes them', async () => {
  const page = await signedIn('/compare?id=tails');
  await page.getByText('The baseline is subset, since mc has no-hits.').waitFor();
  await page.getByLabel('Baseline').selectOption('subset');
  await page.getByText('strike=1.2: against subset').waitFor();
  const env = { TAILRUN_URL: server.url, TAILRUN_TOKEN: TOKEN };
  const [latex, svg] = await Promise.all([
    runTailrun(['show', 'tails', '--pivot', 'estimator', '--format', 'latex'], { env }),
    runTailrun(['plot', 'tails', '--out', '-'], { env }),
  ]);
  expect(await save(page, 'Comparison', 'Markdown')).toContain('strike=1.2: against subset');

  await page.goto(`${server.url}/experiments/tails`);
  await page.getByLabel('Pivot on').selectOption('estimator');
  expect(await save(page, 'Points', 'LaTeX')).toBe(latex.stdout);
  expect(await save(page, 'Points', 'CSV')).toContain(`,${(await client.point('tails', 5)).mean},`);
  const textsIn = (markup: string) => markup.replace(/<[^>]*>/g, '|');
  expect(textsIn(await save(page, 'Price', 'SVG'))).toBe(textsIn(svg.stdout));
  expect(await page.locator('.save-as').count()).toBe(await page.locator('figure, table').count());
});
