import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TailrunClient } from '@tailrun/client';
import { experimentResultSchema } from '@tailrun/documents';
import { Child, freePort, serveTailrun, startPostgres, TAILRUN_BIN, waitFor, waitForEnd } from '@tailrun/testing';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { newUser } from './fixtures';

const token = 'a-token-for-the-tests';
const port = await freePort();
const url = `http://127.0.0.1:${port}`;
const user = newUser({ TAILRUN_URL: url, TAILRUN_TOKEN: token });
const client = new TailrunClient({ url, token });
const postgres = await startPostgres();
const serve = () =>
  serveTailrun(['--cores', '1'], { port, env: { TAILRUN_DATABASE_URL: postgres.url, TAILRUN_TOKEN: token } });

let server: Awaited<ReturnType<typeof serve>>;
let table: string;

beforeAll(async () => {
  server = await serve();
  table = (await user.run('run sweep.yaml')).stdout;
});

afterAll(async () => {
  await server.process.stop();
  await postgres.stop();
});

describe('results', () => {
  it('come as an aligned table with the swept values, errors and warnings, and no escape codes', () => {
    expect(table).toMatch(/^# +strike +estimator +mean ± error +reference +z +cv +time\/run +warnings$/m);
    expect(table).toMatch(/^1 +100 +mc samples=4000 +10\.\d+ ± 0\.\d+ +10\.451 +\S+ +0\.0\d+ +[\d.]+ [µm]s$/m);
    expect(table).toMatch(/^3 +900 .* no-hits$/m);
    expect(table).toMatch(/#2, #3: No path paid/);
    expect(table).not.toContain('\x1b');
  });

  it('fit a narrow terminal', async () => {
    const { stdout } = await user.run('show sweep', { env: { COLUMNS: '56' } });
    expect(Math.max(...stdout.split('\n').map((line) => line.length))).toBeLessThanOrEqual(56);
    expect(stdout).toMatch(/10\.\d+ ± 0\.\d+/);
  });

  it('are the same by name, prefix and API, and at full precision in CSV', async () => {
    const result = experimentResultSchema.parse(await user.json('show sweep'));
    expect(result).toEqual(await client.result('sweep'));
    expect(await user.json(`wait ${result.id.slice(0, 8)}`)).toEqual(result);
    expect((await user.run('show sweep --format csv')).stdout).toContain(`,${result.points[1].mean},`);
  });

  it('list every run in order, and replay one', async () => {
    const runs = await user.json('runs sweep');
    expect(runs.map(({ point, run }) => 10 * point + run)).toEqual([...Array(40).keys()]);
    expect((await user.run('runs sweep')).stdout.trim().split('\n')).toHaveLength(41);
    const replay = await user.json('replay sweep --point 1 --run 2');
    expect(replay).toMatchObject({ identical: true, seed: runs[12].seed, recomputed: runs[12].estimate });
  });

  it('can be searched, with a mistake pointed at', async () => {
    const search = ['query', 'name = sweep and contract.strike < 200', '--sort', 'estimator.samples', '--desc'];
    expect((await user.json(search)).map(({ index }) => index)).toEqual([1, 0]);
    expect((await user.run([...search, '--limit', '1', '--format', 'csv'])).stdout.trim().split('\n')).toHaveLength(2);

    const { code, stderr } = await user.run(['query', 'cv < 1 and contract.strke = 1']);
    expect(code).toBe(2);
    expect(stderr).toContain(`Did you mean contract.strike?\n  cv < 1 and contract.strke = 1\n${' '.repeat(13)}^`);
  });

  it('can be compared, and written as a report', async () => {
    expect((await user.run('compare sweep')).stdout).toMatch(/mc samples=4000 .* agrees\n( +\[\S+, \S+\]){3} +p=/);
    expect((await user.run('compare sweep --format csv')).stdout).toMatch(/^group,.*,speedUp\.interval\.0,/);
    expect((await user.run('report sweep --out sweep.html')).code).toBe(0);
    expect(readFileSync(join(user.cwd, 'sweep.html'), 'utf8')).toMatch(/^<!doctype html>/i);
  });

  it('name the baseline in every form, and refuse one that is not there', async () => {
    const compare = (...more: string[]) => user.run(['compare', 'sweep', '--baseline', ...more]);
    const forms = ['table', 'markdown', 'latex', 'csv'].map((format) => compare('mc samples=4000', '--format', format));
    const [text, markdown, latex, csv] = (await Promise.all(forms)).map(({ stdout }) => stdout);
    for (const form of [text, markdown, latex]) expect(form).toContain('strike=100: against mc samples=4000');
    expect(csv).toMatch(/,baseline,baselineNote,doubts,groupWarnings\n0,.*,mc samples=4000,,,\n/);
    expect(await compare('qmc')).toMatchObject({ code: 2, stderr: expect.stringContaining('Choose from: mc.') });
  });

  it('go into a paper as a pivot, a figure and runs with their swept values', async () => {
    const [pivot, figure, runs, report, wrong] = await Promise.all([
      user.run('show sweep --pivot estimator --format latex'),
      user.run('plot sweep --x contract.strike --y cv --series estimator --out cv.svg'),
      user.run('runs sweep --format csv'),
      user.run('report sweep --out paper.pdf'),
      user.run('plot sweep --x volatility --out -'),
    ]);
    expect(pivot.stdout).toMatch(/^% Needs[^]*strike & mc samples=1000 & mc samples=4000 & Reference \\\\/);
    expect(pivot.stderr).toContain('No path paid');
    expect(figure.code).toBe(0);
    expect(readFileSync(join(user.cwd, 'cv.svg'), 'utf8')).toMatch(/<svg xmlns[^]*>mc samples=4000</);
    expect(runs.stdout).toMatch(/^point,.*,contract\.strike,estimator,estimator\.type,estimator\.samples\n/);
    expect(runs.stdout).toMatch(/\n3,9,.*,900,mc samples=4000,mc,4000\n$/);
    expect(report.stderr).toContain('paper.pdf is HTML');
    expect(wrong).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('Choose from: contract.strike'),
    });
  });

  it('keep a name that is a formula as text in CSV', async () => {
    await user.json('run sweep.yaml --set name==1+1 --set tags=[odd]');
    const [, ...rows] = (await user.run('list --tag odd --format csv')).stdout.trim().split('\n');
    expect(rows).toEqual([expect.stringContaining(",'=1+1,")]);
  });

  it('end quietly when the reader has seen enough', async () => {
    await user.json('run sweep.yaml --set name=many --runs 500');
    const script = 'set -o pipefail; "$0" "$1" runs many --format csv | head -n 1';
    const { env } = user.options({ env: { PATH: process.env.PATH } });
    const outcome = await new Child('bash', ['--norc', '-c', script, process.execPath, TAILRUN_BIN], { env }).exited;
    expect(outcome).toEqual({ code: 0, stdout: expect.stringMatching(/^point,run,seed,.*\n$/), stderr: '' });
  });
});

describe('control', () => {
  it('only detaches on Ctrl-C; pause, resume, cancel and delete do the rest', async () => {
    const command = user.start('run slow.yaml --runs 100000');
    await waitFor('a stored run', async () => (await client.experiment('slow')).progress.done > 0);
    const { code, stderr } = await command.stop('SIGINT');
    expect(code).toBe(130);
    expect(stderr).toMatch(/goes on.*\n.*tailrun wait/);
    expect((await client.experiment('slow')).status).toBe('running');

    expect((await user.json('pause slow')).status).toBe('paused');
    expect((await user.json('resume slow')).status).toMatch(/queued|running/);
    expect((await user.run('cancel slow')).stdout).toMatch(/is cancelled/);
    expect((await user.run('wait slow')).code).toBe(1);
    expect((await user.run('delete slow')).code).toBe(0);
    expect(await user.run('show slow')).toMatchObject({ code: 2, stderr: expect.stringContaining('slow') });
  });

  it('extends an experiment, and reuses stored runs', async () => {
    const { id, points } = await user.json('run sweep.yaml --set name=grown');
    expect(points[0].reused).toBe(10);
    expect((await user.json(`extend ${id} --runs 12`)).progress.total).toBe(48);
    expect((await user.json(`wait ${id}`)).points[0].runs).toBe(12);
  });

  it('edits, deletes and prunes, and says what has gone and what is left', async () => {
    const { spec } = await client.experiment('sweep');
    for (const name of ['old', 'old', 'old', 'other'])
      await waitForEnd(client, (await client.submit({ ...spec, name })).id);
    const edited = await user.run('edit other --name scrap --tag a --tag b --untag smoke');
    expect(edited.stdout).toMatch(/^Edited scrap \(\w+\)\.\n +tags +a, b\n$/);
    expect((await user.run('delete scrap old')).stderr).toMatch(
      /^Deleted scrap .*\nDeleted old .*\n2 older experiments still have the name old\./,
    );

    const preview = await user.run('prune --name old');
    expect(preview.stdout.match(/ old +completed .* kB /g)).toHaveLength(2);
    expect(preview.stderr).toMatch(/would delete 2 experiments with 80 runs.*--yes/);
    expect(await user.run('prune --yes')).toMatchObject({ code: 2, stderr: expect.stringContaining('--all') });
    expect(await user.json('prune --name old --yes')).toHaveLength(2);
    const { stdout, stderr } = await user.run('list');
    expect(stdout).not.toContain(' old ');
    expect(stderr).toMatch(/The history takes [\d.]+ [kM]B on disk/);
  });

  it('exits with 1 and the cause when runs fail', async () => {
    const hopeless = '--set name=late --set estimator.samples=1e7 --set timeoutSeconds=0.01 --runs 1';
    const { code, stdout } = await user.run(`run slow.yaml ${hopeless}`);
    expect(code).toBe(1);
    expect(stdout).toMatch(/failed-runs[^]*timeoutSeconds/);
    expect((await user.json('retry late')).progress.failed).toBe(0);
  });

  it('lists the workers, but not to a wrong token', async () => {
    expect(await user.json('workers')).toMatchObject([{ cores: 1, state: 'ready' }]);
    const { code, stderr } = await user.run('workers', { env: { TAILRUN_TOKEN: 'a-wrong-token' } });
    expect(code).toBe(1);
    expect(stderr).toMatch(/refused the token/);
  });

  it('goes on waiting while the coordinator restarts', async () => {
    const id = (await user.run('run slow.yaml --set name=patient --runs 100000 --detach')).stdout.trim();
    await client.control(id, 'pause');
    const waiting = user.start(`wait ${id}`);
    await waiting.waitForOutput(/It is paused/);
    await server.process.stop('SIGKILL');
    await waiting.waitForOutput(/does not answer/);
    server = await serve();
    await client.control(id, 'cancel');
    expect((await waiting.exited).stdout).toMatch(/patient .* cancelled/);
  });
});
