import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { TailrunClient } from '@tailrun/client';
import { estimate } from '@tailrun/pricing';
import { runTailrun, serveTailrun, spawnTailrun, startPostgres, temporaryFolder, waitFor } from '@tailrun/testing';
import { loadPlugins } from '@tailrun/compute/plugins';
import { afterAll, expect, it } from 'vitest';

// No node_modules lies above this folder, as for a user who installed tailrun globally.
const cwd = temporaryFolder();
cpSync(fileURLToPath(new URL('../../examples/plugins', import.meta.url)), cwd, { recursive: true });
const write = (file, text) => writeFileSync(join(cwd, file), text);

write('edited.js', readFileSync(join(cwd, 'cliquet.js'), 'utf8').replace('default: 100', 'default: 200'));
write(
  'broken.js',
  `import { defineContract } from 'tailrun';
  export default defineContract({
    type: 'broken',
    parameters: { fault: { type: 'choice', choices: ['none', 'nan', 'throw'] } },
    payoff(_, { fault }) {
      if (fault === 'throw') throw new Error('no fixing for today');
      return fault === 'nan' ? NaN : -1;
    },
  });`,
);

const model = { type: 'black-scholes', spot: 100, rate: 0.03, volatility: 0.2 };
const estimator = { type: 'mc', samples: 200 };
const schedule = { monitoring: 12, maturity: 1 };
const cliquet = {
  model,
  estimator,
  contract: { type: 'cliquet', localFloor: '-3%', localCap: '3%', ...schedule },
  runs: 6,
};
const european = { model, estimator, contract: { type: 'european', right: 'call', strike: 100, maturity: 1 }, runs: 6 };

const postgres = await startPostgres();
const database = { TAILRUN_DATABASE_URL: postgres.url };
const server = await serveTailrun(['--cores', '0'], {
  cwd,
  env: { ...database, TAILRUN_PLUGINS: 'cliquet.js,broken.js' },
});
const client = new TailrunClient({ url: server.url });
const workers = [];

function startWorker(...files) {
  const flags = files.flatMap((file) => ['--plugin', file]);
  workers.push(spawnTailrun(['worker', '--cores', '1', ...flags], { cwd, env: database }));
}

const remote = (command, input) => runTailrun(command.split(' '), { cwd, input, env: { TAILRUN_URL: server.url } });

async function ended(id) {
  for await (const { status } of client.watch(id)) if (/completed|failed/.test(status)) return;
  throw new Error('The progress stream closed before the experiment ended');
}

afterAll(async () => {
  await Promise.all(workers.map((worker) => worker.stop()));
  await server.process.stop();
  await postgres.stop();
});

it('gives no run to a worker with another module, says so, and goes on when the right one joins', async () => {
  startWorker('edited.js');
  const { id } = await client.submit(cliquet);
  await ended((await client.submit(european)).id);
  const waiting = await waitFor('the notice', async () => {
    const experiment = await client.experiment(id);
    return experiment.notices.some(({ code }) => code === 'missing-plugin') && experiment;
  });
  expect(waiting.progress).toEqual({ total: 6, done: 0, failed: 0 });
  expect(waiting.notices[0].message).toMatch(/"cliquet".*--plugin/);

  startWorker('cliquet.js', 'broken.js');
  await ended(id);
  const [point] = (await client.result(id)).points;
  const { items: runs } = await client.runs(id);
  const plugins = await loadPlugins([join(cwd, 'cliquet.js')]);
  expect(runs).toHaveLength(6);
  for (const { seed, estimate: stored } of runs) {
    expect(stored).toBe(estimate({ model, estimator, contract: point.contract }, { seed, plugins }).estimate);
  }
  expect(await client.replay(id, 0, 3)).toMatchObject({ identical: true });
});

it('fails the runs of a payoff that throws or returns NaN, and keeps the others', async () => {
  const sweep = { 'contract.fault': ['none', 'nan', 'throw'] };
  const experiment = { name: 'faults', model, estimator, contract: { type: 'broken', ...schedule }, sweep, runs: 2 };
  const { code, stdout, stderr } = await remote('run - --plugin broken.js', JSON.stringify(experiment));
  expect(code, stderr).toBe(1);
  expect(stdout + stderr).toContain('no fixing for today');

  const { items: runs } = await client.runs('faults');
  expect(runs[0]).toMatchObject({ estimate: expect.closeTo(-Math.exp(-0.03), 12), error: null });
  expect(runs[2].error).toContain(`With seed ${runs[2].seed}, the payoff of broken returned NaN`);
  expect(runs[5].error).toContain(`With seed ${runs[5].seed}, the payoff of broken threw: no fixing for today`);
});

it("refuses to price a user's edited module with the cluster's copy", async () => {
  const { code, stderr } = await remote('run - --plugin edited.js', JSON.stringify(cliquet));
  expect(code, stderr).toBe(2);
  expect(stderr).toMatch(/does not have your version of the plug-in cliquet/);
});

it('reuses stored runs for the same module, and none for an edited one', async () => {
  const { id } = await client.submit(cliquet);
  await ended(id);
  const [same] = (await client.result(id)).points;
  expect(same.reused).toBe(6);

  const command = 'run - --plugin edited.js --cores 1 --format json'.split(' ');
  await Promise.all([server.process, ...workers].map((process) => process.stop()));
  const { code, stdout, stderr } = await runTailrun(command, { cwd, env: database, input: JSON.stringify(cliquet) });
  expect(code, stderr).toBe(0);
  const [edited] = JSON.parse(stdout).points;
  expect(edited).toMatchObject({ reused: 0, runs: 6, contract: { notional: 200 } });
  expect(edited.mean / same.mean).toBeGreaterThan(1.5);
});
