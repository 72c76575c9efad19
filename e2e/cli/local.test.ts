import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { joinEmbeddedPostgres } from '@tailrun/embedded';
import { isRunning, querySql, serveTailrun, waitFor, type Child } from '@tailrun/testing';
import { afterEach, describe, expect, it } from 'vitest';
import { descendantsOf, expectUndisturbed, newUser } from './fixtures';

const user = newUser();

/** Starts a slow experiment on one core, and returns once some of its runs are stored. */
async function startSlow(name: string, seed: number): Promise<Child> {
  const command = user.start(`run slow.yaml --set name=${name} --seed ${seed} --cores 1`);
  await waitFor('Postgres', user.postgresRuns);
  const postgres = await joinEmbeddedPostgres(user.home);
  const stored = 'SELECT FROM runs JOIN experiments ON experiments.id = runs.experiment_id WHERE name = $1';
  await waitFor('a stored run', async () => (await querySql(postgres.url, stored, [name])).length > 0);
  await postgres.leave();
  return command;
}

afterEach(() => expect(user.postgresRuns()).toBe(false));

describe('with nothing configured', () => {
  it('lets several first commands at once share one database, which keeps their history', async () => {
    const [first, second] = await Promise.all([
      user.json('run sweep.yaml --set name=first'),
      user.json('run sweep.yaml --set name=second --fresh --cores 1'),
      user.json('list'),
    ]);
    const means = ({ points }) => points.map(({ mean }) => mean);
    expect(means(second)).toEqual(means(first));
    expect(second.points.map(({ runs, reused }) => [runs, reused])).toEqual(Array(4).fill([10, 0]));
    expect((await user.json('list')).map(({ name }) => name).sort()).toEqual(['first', 'second']);
  });

  it('keeps what is done on Ctrl-C, leaves no process, and says how to go on', async () => {
    const command = await startSlow('interrupted', 1);
    const family = descendantsOf(command.pid);
    command.signal('SIGINT', { group: true });
    const { code, stdout, stderr } = await command.exited;
    expect({ code, stdout }).toEqual({ code: 130, stdout: '' });
    expect(family.filter((pid) => isRunning(pid))).toEqual([]);

    const [, done, advice] = /with (\d+) of 50 runs done.*\n.*To go on: tailrun (resume \w+)/.exec(stderr)!;
    expect(Number(done)).toBeGreaterThan(0);
    expect(Number(done)).toBeLessThan(50);
    expect(await user.json('runs interrupted')).toHaveLength(Number(done));
    await expectUndisturbed(user, await user.json(advice));
  });

  it('leaves no process after kill -9 of a run, and ends with the numbers of an undisturbed one', async () => {
    const command = await startSlow('killed', 2);
    const family = descendantsOf(command.pid);
    expect(family.length).toBeGreaterThanOrEqual(3);
    expect((await command.stop('SIGKILL')).code).toBeNull();
    await waitFor('its processes to end', () => !family.some((pid) => isRunning(pid)));

    const result = await user.json('wait killed');
    expect(result.status).toBe('completed');
    await expectUndisturbed(user, result);
  });

  it('finishes a run under nohup whose terminal closes and whose Postgres is killed', async () => {
    const command = await startSlow('orphaned', 3);
    command.signal('SIGHUP', { group: true });
    process.kill(parseInt(readFileSync(join(user.home, 'postgres/data/postmaster.pid'), 'utf8')), 'SIGKILL');
    const { code, stdout, stderr } = await command.exited;
    expect(code, stderr).toBe(0);
    expect(stdout).toMatch(/completed: 1 point, 50 runs/);
  });

  it('computes a detached experiment in the background, and then goes away', async () => {
    const { code, stdout } = await user.run('run slow.yaml --runs 10 --seed 4 --detach');
    expect(code).toBe(0);
    await waitFor('the background process to end', () => !user.postgresRuns());
    expect(await user.json(`show ${stdout.trim()}`)).toMatchObject({ status: 'completed', points: [{ runs: 10 }] });
  });

  it('joins a local serve rather than computing by itself', async () => {
    const server = await serveTailrun(['--cores', '0'], user.options());
    const command = user.start('run sweep.yaml --seed 5');
    await command.waitForOutput(/no worker/i);
    expect((await user.run('list')).stdout).toMatch(/ sweep +queued +no-workers /);
    const { stdout, stderr } = await user.run('show sweep --format json');
    expect(JSON.parse(stdout).status).toBe('queued');
    expect(stderr).toMatch(/No worker is there/);
    const worker = user.start('worker --cores 1');
    expect((await command.exited).code).toBe(0);
    // The worker outlives the server that started Postgres, and is the one to stop it.
    expect((await server.process.stop()).code).toBe(0);
    expect(user.postgresRuns()).toBe(true);
    expect((await worker.stop()).code).toBe(0);
  });

  it('restores a backup into another home, with every result whole', async () => {
    const other = newUser();
    expect((await user.run('backup saved.tgz')).code).toBe(0);
    expect((await other.run('restore sweep.yaml')).code).toBe(2);
    expect((await other.run(['restore', join(user.cwd, 'saved.tgz')])).code).toBe(0);
    expect(await other.json('show first')).toEqual(await user.json('show first'));
  });
});
