import { TailrunClient } from '@tailrun/client';
import { formatEstimate } from '@tailrun/documents';
import { querySql, serveTailrun } from '@tailrun/testing';
import { expect, onTestFinished, test } from 'vitest';
import { button, column, eventually, link, plot, status, table, tabTo } from './pages';
import { client, complete, digitals, open, postgres, server, signedIn, TOKEN } from './server';

test('a shared link asks for the token, refuses a wrong one, and then shows its page', async () => {
  const page = await open(`${server.url}/experiments/tails`);
  await page.getByLabel('Token').fill('wrong');
  await page.keyboard.press('Enter');
  expect(await page.getByRole('alert').textContent()).toContain('That is not the token');
  await page.getByLabel('Token').fill(TOKEN);
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'tails' }).waitFor();
  await page.reload();
  await page.getByRole('heading', { name: 'tails' }).waitFor();

  await button(page, 'Sign out').click();
  await page.getByLabel('Token').waitFor();
  expect(await page.evaluate(() => localStorage.length)).toBe(0);
});

test('by keyboard alone: mend an experiment as it is checked, run it, watch it finish and open a point', async () => {
  const page = await signedIn('/');
  await table(page, 'Experiments').waitFor();
  await tabTo(page, 'New experiment');
  await page.keyboard.press('Enter');
  await page.getByText('Ready to run').waitFor();
  expect(await page.getByLabel('Experiment file').inputValue()).toContain('name: quickstart');

  await tabTo(page, 'Experiment file');
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.insertText(`name: typed
model: { type: black-scholes, spot: 100, rate: 5%, volatility: -20% }
contract: { type: european, right: call, strike: 100, maturity: 1 }
estimator: { type: mc, samples: 5000 }
sweep: { contract.strike: [100, 120, 140] }
runs: 8`);
  await page.getByText('1 problem to mend').waitFor();
  await tabTo(page, 'Line 2');
  await page.keyboard.press('Enter');
  for (let step = 0; step < 'volatility: '.length; step++) await page.keyboard.press('ArrowRight');
  await page.keyboard.press('Delete');
  await page.getByText('3 points and 24 runs').waitFor();
  await page.keyboard.press('Control+Enter');

  await status(page, 'completed').waitFor();
  const { points } = await client.result('typed');
  expect(points[0].model.volatility).toBe(0.2);
  await eventually(() => column(page, 'Points', 'Price ± error')).toEqual(
    points.map(({ mean, stdError }) => formatEstimate(mean, stdError)),
  );
  await eventually(() => plot(page, 'Price').locator('[aria-label=dot] > *').count()).toBe(3);

  await tabTo(page, '1');
  await page.keyboard.press('Enter');
  await plot(page, 'Spread of the runs').waitFor();
  await plot(page, 'Running mean').waitFor();
  expect(await page.locator('.headline').textContent()).toBe(formatEstimate(points[1].mean, points[1].stdError));
  await tabTo(page, 'Replay run 0');
  await page.keyboard.press('Enter');
  await page.getByText('Every bit matches').waitFor();
});

test('prices down to 1e-13 get a logarithmic scale, and a link keeps the chosen plot', async () => {
  const page = await signedIn('/experiments/tails');
  const ticks = () => plot(page, 'Price').locator('[aria-label="y-axis tick label"] text').allTextContents();
  await eventually(ticks).toContain('1e-12');
  expect((await column(page, 'Points', 'Reference'))[5]).toMatch(/^\d\.\d{4}e-14$/);
  for (const title of ['Coefficient of variation', 'Error against CPU time']) await plot(page, title).waitFor();
  await page.getByLabel('Colour').selectOption('price');
  await eventually(() => plot(page, 'Heat map').locator('[aria-label=text] text').last().textContent()).toMatch(
    /^\d\.\de-1[34]$/,
  );

  await button(page, 'Linear').click();
  await page.reload();
  await eventually(ticks).toContain('0.10');
  expect(await ticks()).not.toContain('1e-12');

  await plot(page, 'Heat map').locator('[aria-label=text] text').last().hover({ force: true });
  await page.locator('[aria-label=tip]', { hasText: 'Point 5' }).waitFor();
  await page.mouse.down();
  await page.mouse.up();
  await plot(page, 'Thresholds').waitFor();
  expect((await column(page, 'Levels', 'Threshold')).length).toBeGreaterThan(8);
});

test('history points at a mistake, finds and sorts points, and keeps the search in its link', async () => {
  const page = await signedIn('/history');
  await page.getByLabel('Query').fill('tag = tails and contract.strik > 1.5');
  await page.keyboard.press('Enter');
  expect(await page.getByRole('alert').textContent()).toContain('Did you mean contract.strike?');
  expect(await page.locator('mark').textContent()).toBe('contract.strik');

  await page.getByLabel('Query').fill('tag = tails and estimator = subset and model.volatility = 20%');
  await page.keyboard.press('Enter');
  await eventually(() => column(page, 'Points found', '#')).toEqual(['1', '3', '5']);
  await button(page, 'Price ± error').click();
  await eventually(() => column(page, 'Points found', '#')).toEqual(['5', '3', '1']);
  await page.reload();
  await eventually(() => column(page, 'Points found', '#')).toEqual(['5', '3', '1']);
  await link(page, 'tails').first().click();
  await page.getByRole('heading', { name: 'tails / Point 5' }).waitFor();
});

test('the list is searched, and an experiment picked from it is compared', async () => {
  await client.submit(digitals('other'));
  const page = await signedIn('/');
  await link(page, 'other').waitFor();
  await page.getByLabel('Search by name').pressSequentially('tail');
  await eventually(() => column(page, 'Experiments', 'Name')).toEqual(['tails']);
  await page.getByLabel('Compare tails').check();
  await link(page, 'Compare 1 selected').click();
  await table(page, 'Comparison').waitFor();
  await page.reload();
  expect((await column(page, 'Comparison', 'Estimator')).slice(0, 2)).toEqual(['mc', 'subset']);
  expect((await column(page, 'Comparison', 'Speed-up'))[1]).toMatch(/^[\d.]+ \[[\d.]+, [\d.]+\]$/);

  await link(page, 'Workers').click();
  expect(await column(page, 'Workers', 'State')).toEqual(['ready']);
});

test('a copy of a past experiment gives the same numbers', async () => {
  const original = await client.result(
    await complete(
      digitals('copied: "1e3"', {
        sweep: {
          'contract.strike, model.spot': [
            [1, 1],
            [1.2, 1.1],
          ],
        },
      }),
    ),
  );
  const page = await signedIn(`/experiments/${original.id}`);
  await link(page, 'Edit a copy').click();
  await page.getByText('Ready to run').waitFor();
  await page.getByLabel('Reuse no stored run').check();
  await button(page, 'Run experiment').click();
  await status(page, 'completed').waitFor();
  const copy = await client.result(original.name);
  expect(copy.id).not.toBe(original.id);
  expect(copy.spec).toEqual(original.spec);
  expect(copy.points.map(({ mean, reused }) => [mean, reused])).toEqual(original.points.map(({ mean }) => [mean, 0]));
});

test('a book is added to an experiment, mended by row and column, and shown by its labels with its total', async () => {
  const page = await signedIn('/new');
  await page.getByLabel('Experiment file').fill(JSON.stringify(digitals('desk')));
  const choose = (csv: string) =>
    page
      .getByLabel('Book', { exact: true })
      .setInputFiles({ name: 'desk.csv', mimeType: 'text/csv', buffer: Buffer.from(csv) });
  await choose('id;strike\nLow;0,9\n<b>High;many');
  await page.getByText('desk.csv, row 3, column B').waitFor();
  await choose('id;strike\nLow;0,9\n<b>High;1,1');
  await page.getByText('2 points and 10 runs').waitFor();
  await button(page, 'Run experiment').click();
  await status(page, 'completed').waitFor();

  const [total] = (await client.result('desk')).totals!;
  await eventually(() => column(page, 'Totals', 'Total ± error')).toEqual([formatEstimate(total.mean, total.stdError)]);
  expect(await column(page, 'Points', 'label')).toEqual(['Low', '<b>High']);
  expect(await plot(page, 'Price').textContent()).toContain('<b>High');
});

test('empty, waiting and disconnected states say what to do, and the commands work', async () => {
  const env = { TAILRUN_DATABASE_URL: await postgres.createDatabase() };
  let idle = await serveTailrun(['--cores', '0'], { env });
  onTestFinished(async () => void (await idle.process.stop()));
  const page = await open(`${idle.url}/workers`);
  await page.getByText('No worker is running').waitFor();
  await link(page, 'Experiments').click();
  await page.getByText('No experiments yet').waitFor();

  const { id } = await new TailrunClient({ url: idle.url }).submit(digitals('waiting'));
  await page.goto(`${idle.url}/experiments/${id}`);
  await page.getByText('tailrun worker').waitFor();

  await querySql(
    env.TAILRUN_DATABASE_URL,
    `INSERT INTO workers VALUES ('w', 'h', 2, 2, '2', 'postgres', '[]', '{}', 0, false, null, now(),
                                 now() - interval '1 hour', null, $1)`,
    [JSON.stringify([{ experimentId: id, cores: 2, point: 1, run: 7, seconds: 12 }])],
  );
  await link(page, 'Workers').click();
  expect(await column(page, 'Lost workers', 'Was computing')).toEqual(['waiting on 2 cores, point 1, run 7 for 12 s']);
  await link(page, 'waiting').click();

  for (const [command, after] of [
    ['Pause', 'paused'],
    ['Cancel', 'cancelled'],
    ['Resume', 'queued'],
  ]) {
    await button(page, command).click();
    await status(page, after).waitFor();
  }
  await button(page, 'Extend…').click();
  await page.getByLabel('Runs per point').fill('12');
  await page.keyboard.press('Enter');
  await page.getByText('0 of 12 runs done').waitFor();

  await idle.process.stop();
  await page.getByText('Check that tailrun serve is running').waitFor();
  expect(await column(page, 'Points', 'Runs')).toEqual(['0']);
  idle = await serveTailrun(['--cores', '1'], { env, port: idle.port });
  await status(page, 'completed').waitFor();
  await page.getByText('Disconnected').waitFor({ state: 'detached' });
  await eventually(() => column(page, 'Points', 'Runs')).toEqual(['12']);

  await button(page, 'Delete…').click();
  await button(page, 'Delete').click();
  await page.getByText('No experiments yet').waitFor();
  await page.goto(`${idle.url}/experiments/${id}`);
  await page.getByText('It may have been deleted').waitFor();
});

test('experiments are renamed, deleted by selection, and pruned by the filters', async () => {
  for (const name of ['junk 1', 'junk 2', 'junk <b>3', 'junk 4']) await complete(digitals(name, { tags: ['junk'] }));
  const page = await signedIn('/experiments/junk 4');
  await button(page, 'Rename or tag…').click();
  await page.getByRole('textbox', { name: 'Name' }).fill('keeper');
  await page.getByRole('textbox', { name: 'Description' }).fill('Figure 2');
  await page.getByRole('textbox', { name: 'Tags' }).fill('paper, final\n\n');
  await button(page, 'Save').click();
  await page.getByRole('heading', { name: 'keeper' }).waitFor();
  expect(await client.experiment('keeper')).toMatchObject({
    tags: ['paper, final'],
    spec: { description: 'Figure 2' },
  });

  await page.goto(`${server.url}/?tag=junk`);
  await page.getByText(/The history takes [\d.]+ [kM]B on disk/).waitFor();
  await page.getByLabel('Compare junk 1').check();
  await button(page, 'Delete 1 selected…').click();
  await button(page, 'Delete').click();
  await eventually(() => column(page, 'Experiments', 'Name')).toEqual(['junk <b>3', 'junk 2']);

  await button(page, 'Prune…').click();
  await page.getByText('This deletes 2 experiments with 10 runs').waitFor();
  await complete(digitals('junk that the dialog did not show', { tags: ['junk'] }));
  await button(page, 'Delete').click();
  await eventually(() => column(page, 'Experiments', 'Name')).toEqual(['junk that the dialog did not show']);
  expect((await client.experiment('keeper')).status).toBe('completed');
});
