import { planExperiment } from '@tailrun/experiment';
import { allRuns, bitsOf, slowSweep, tinySweep, trueRuns, waitFor, waitForEnd } from '@tailrun/testing';
import { expect, test } from 'vitest';
import { client, cluster, run, withoutDispatching } from './own-cluster';

const namesOf = async (filter) => (await client.experiments(filter)).items.map(({ name }) => name);

test('an edit changes the labels everywhere, and nothing else', async () => {
  const id = await run(tinySweep({ name: 'draft', description: 'First try', tags: ['a', 'b'], seed: 50 }));
  const before = await client.result(id);
  const { spec } = await client.edit('draft', { name: ' final ', tag: ['c', 'a'], untag: ['b', 'absent'] });
  expect(spec).toEqual({ ...before.spec, name: 'final', tags: ['a', 'c'] });
  expect(await client.result('final')).toEqual({ ...before, name: 'final', spec });
  expect((await client.query({ query: 'name = final and tags = c' })).items).toHaveLength(3);

  const bare = await client.edit(id, { description: '', tags: [] });
  expect(planExperiment(bare.spec)).toMatchObject({ name: 'final', tags: [] });
  expect(bare.spec).not.toHaveProperty('description');
  const longest = '€'.repeat(2000);
  expect((await client.edit(id, { description: longest })).spec.description).toBe(longest);
});

test.each([
  [{}, 'nothing to change'],
  [{ name: ' ' }, 'empty'],
  [{ name: 'a\0' }, 'NUL'],
  [{ description: 'x'.repeat(2001) }, 'limit of 2,000'],
  [{ tag: ['x'], untag: ['x'] }, 'both added and removed'],
  [{ tags: ['x'], tag: Array.from({ length: 50 }, (_, i) => `t${i}`) }, 'limit of 50'],
  [{ tag: [[[[[]]]]] }, 'nested'],
  [{ seed: 2 }, 'seed'],
])('the edit %# is refused', async (edit, cause) => {
  await expect(client.edit('final', edit as object)).rejects.toMatchObject({
    status: 400,
    message: expect.stringContaining(cause),
  });
});

test('one bad id deletes nothing, and a name that is given twice deletes one experiment', async () => {
  const [older, newer] = [await run(tinySweep({ name: 'twin' })), await run(tinySweep({ name: 'twin' }))];
  await expect(client.deleteSeveral([older, 'no such', newer])).rejects.toThrow(/"no such".*Nothing was deleted/);
  expect(await client.deleteSeveral(['twin', 'twin', newer.slice(0, 8)])).toMatchObject({
    experiments: [{ id: newer }],
    namesakes: [{ name: 'twin', count: 1 }],
  });
  expect(await client.deleteSeveral(['twin'])).toMatchObject({ experiments: [{ id: older }], namesakes: [] });
});

test('an experiment computes the runs that it was about to copy from a deleted one', async () => {
  const sweep = tinySweep({ seed: 51 });
  const donor = await run(sweep);
  const id = await withoutDispatching(async () => {
    const { id } = await client.submit(sweep);
    expect(await cluster.query('SELECT FROM backlog WHERE experiment_id = $1 AND reusable', [id])).toHaveLength(3);
    await client.deleteSeveral([donor]);
    return id;
  });
  await waitForEnd(client, id);
  expect(bitsOf(await allRuns(client, id))).toEqual(trueRuns(sweep));
  expect((await client.point(id, 0)).reference!.price).toBeGreaterThan(0);
});

test('prune needs consent, a sound filter, and the status of what is still running', async () => {
  await run(tinySweep({ name: 'ended', tags: ['scrap'] }));
  const { id } = await client.submit(slowSweep(5, { name: 'going', tags: ['scrap'], runs: 100_000, seed: 52 }));
  await waitFor('it to run', async () => (await client.experiment(id)).status === 'running');
  for (const filter of [{}, { name: '' }, { since: '' }, { tags: 'scrap', status: 'completed' }]) {
    await expect(client.prune({ ...filter, yes: true } as object)).rejects.toMatchObject({ status: 400 });
  }
  expect((await client.prune({ tag: '', yes: true })).experiments).toEqual([]);
  const chosen = { experiments: [{ name: 'ended' }], spared: 1 };
  expect(await client.prune({ tag: 'scrap' })).toMatchObject({ ...chosen, deleted: false });
  expect(await namesOf({ tag: 'scrap' })).toEqual(['going', 'ended']);
  expect(await client.prune({ tag: 'scrap', yes: true })).toMatchObject({ ...chosen, deleted: true });
  await client.prune({ tag: 'scrap', status: 'running', yes: true });
  expect(await namesOf({ tag: 'scrap' })).toEqual([]);
});

test('the sizes add up to about the disk in use, and pruning gives it back', async () => {
  // Enough that the empty tables' own size does not count.
  await run(tinySweep({ seed: 60, runs: 8000 }));
  await cluster.query('VACUUM FULL');
  const { items } = await client.experiments({ limit: 1000 });
  const before = await client.storage();
  const [{ runs }] = await cluster.query<{ runs: number }>('SELECT count(*)::int AS runs FROM runs');
  expect(before).toMatchObject({ experiments: items.length, runs });
  const share = items.reduce((sum, { bytes }) => sum + bytes, 0) / before.bytes;
  expect(share).toBeGreaterThan(0.75);
  expect(share).toBeLessThan(1.35);

  await client.prune({ all: true, yes: true });
  expect((await client.storage()).bytes).toBeLessThan(before.bytes / 20);
  expect(await cluster.query('SELECT FROM runs UNION ALL SELECT FROM backlog UNION ALL SELECT FROM points')).toEqual(
    [],
  );
});
