// Programs, and points that need several plug-ins, through Redis on two workers.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  allRuns,
  exampleFile,
  findExampleInterpreters,
  isRunning,
  startPostgres,
  startRedis,
  temporaryFolder,
  TestCluster,
  waitFor,
  waitForEnd,
} from '@tailrun/testing';
import { afterAll, expect, it } from 'vitest';
import { parse } from 'yaml';

const folder = temporaryFolder();
const own = (file, text) => (writeFileSync(join(folder, file), text), join(folder, file));
own(
  'moody.sh',
  `while read -r line; do
    case $line in *'"hang"'*) sleep 999 & echo $$ $! >pids; wait;; esac
    echo "variables: $(env | grep -c TAILRUN_)"
    echo "{\\"estimate\\": 99, \\"diagnostics\\": {\\"pid\\": $$}}"
  done`,
);
const moody = own(
  'moody.yaml',
  "type: moody\ncommand: [sh, moody.sh]\nparameters: { mood: { type: text, default: '' } }",
);

const programs = [
  ...['quantlib-mc', 'numpy-mc', 'r-antithetic'].map((name) => exampleFile(`programs/${name}.yml`)),
  moody,
];
const [cev, cliquet, stratified] = ['cev', 'cliquet', 'stratified'].map((name) => exampleFile(`plugins/${name}.js`));
const loading = (...files) => ({ args: [...programs, ...files].flatMap((file) => ['--plugin', file]) });

const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
const env = { PATH: findExampleInterpreters() };
const cluster = new TestCluster({ databaseUrl: postgres.url, redisUrl: redis.url, env });
const { client } = await cluster.startCoordinator(loading(cev, cliquet, stratified));
const workers = await Promise.all(
  [loading(cev, cliquet), loading(cliquet, stratified)].map((w) => cluster.startWorker(w)),
);

afterAll(async () => {
  await cluster.stop();
  await Promise.all([postgres.stop(), redis.stop()]);
});

async function run(experiment) {
  const { id } = await client.submit(experiment);
  await waitForEnd(client, id);
  return { id, points: (await client.result(id)).points, runs: await allRuns(client, id) };
}

const example = (file) => parse(readFileSync(exampleFile(`programs/${file}`), 'utf8'));
const { model, contract } = example('r.yaml');

it('sets QuantLib, NumPy and auto side by side on a rare Asian', async () => {
  const estimator = [{ type: 'quantlib-mc', samples: 20_000 }, { type: 'numpy-mc' }, { type: 'auto', samples: 4096 }];
  const { id, points, runs } = await run({ ...example('rare-asian.yaml'), sweep: { estimator }, runs: 12 });
  expect(runs.map(({ error }) => error).filter(Boolean)).toEqual([]);
  expect(new Set(runs.map(({ worker }) => worker)).size).toBe(2);
  const auto = points[2];
  for (const { mean, stdError } of points.slice(0, 2)) {
    expect(stdError).toBeLessThan(0.25 * auto.mean);
    expect(Math.abs(mean - auto.mean)).toBeLessThan(4.5 * stdError);
  }

  const [{ entries }] = (await client.compare([id])).groups;
  expect(entries.map(({ point }) => point.estimator.type)).toEqual(['quantlib-mc', 'numpy-mc', 'auto']);
  expect(entries[1].speedUp.value).toBeGreaterThan(0);
  expect(entries[2].speedUp.value).toBeGreaterThan(entries[1].speedUp.value);
  expect(await client.replay(id, 0, 3)).toMatchObject({ identical: true });
});

it('runs R', async () => {
  const estimator = { type: 'r-antithetic', pairs: 20_000 };
  // An average of one date is a European call, whose price is known.
  const { runs } = await run({ model, contract: { ...contract, monitoring: 1 }, estimator, runs: 1 });
  expect(runs[0].stdError).toBeLessThan(0.06);
  expect(Math.abs(runs[0].estimate - 10.4506)).toBeLessThan(4 * runs[0].stdError);
});

it('tells a program that is not deterministic, and logs what it prints', async () => {
  const call = { type: 'european', right: 'call', strike: 100, maturity: 1 };
  const { id, points } = await run({ model, contract: call, estimator: 'moody', runs: 3 });
  expect(points[0].warnings.map(({ code }) => code)).toContain('off-reference');
  expect(await client.replay(id, 0, 0)).toMatchObject({ identical: false });
  await Promise.any(workers.map(({ process }) => process.waitForOutput(/"program":"moody".*"line":"variables: 0"/)));
});

it('waits until one worker has all three plug-ins of a point, and says so', async () => {
  const experiment = {
    model: { type: 'cev', spot: 100, rate: 0, sigma: 2, beta: 0.5 },
    contract: { type: 'cliquet', localFloor: '-3%', localCap: '3%', monitoring: 4, maturity: 1 },
    simulation: { steps: 4 },
    sweep: {
      estimator: [
        { type: 'mc', samples: 1000 },
        { type: 'stratified', strata: 20 },
      ],
    },
    runs: 3,
  };
  const { id } = await client.submit(experiment);
  const waiting = await waitFor('the point that needs two', async () => {
    const info = await client.experiment(id);
    return info.progress.done === 3 && info;
  });
  expect(waiting.notices).toEqual([
    { code: 'missing-plugin', message: expect.stringMatching(/no worker has them all/) },
  ]);
  expect(waiting.notices[0].message).toContain(
    'the model "cev", the contract "cliquet" and the estimator "stratified"',
  );

  const able = await cluster.startWorker(loading(stratified, cliquet, cev));
  expect(await waitForEnd(client, id)).toMatchObject({ status: 'completed', notices: [] });
  expect((await allRuns(client, id)).slice(3).map(({ worker }) => worker)).toEqual([able.id, able.id, able.id]);
  expect((await client.compare([id])).groups.map(({ entries }) => entries.length)).toEqual([2]);
  const found = await client.query({ query: 'model = cev and model.beta < 1 and estimator.strata = 20' });
  expect(found.items).toMatchObject([{ index: 1, reference: null }]);
  workers.push(able);
});

it.each([
  ['cancel', {}, (id) => client.control(id, 'cancel')],
  ['a timeout', { timeoutSeconds: 1 }, (id) => waitForEnd(client, id)],
  ["the worker's death", {}, () => Promise.all(workers.map(({ process }) => process.stop('SIGKILL')))],
])('%s ends a program and its children', async (_, settings, stop) => {
  const file = join(folder, 'pids');
  rmSync(file, { force: true });
  const { id } = await client.submit({
    model,
    contract,
    estimator: { type: 'moody', mood: 'hang' },
    runs: 1,
    ...settings,
  });
  const pids = await waitFor(
    'the program',
    () => existsSync(file) && readFileSync(file, 'utf8').match(/\d+/g)?.map(Number),
  );
  expect(pids).toHaveLength(2);
  await stop(id);
  await waitFor('them to end', () => !pids.some(isRunning), { timeoutMs: 20_000 });
});
