import { deepStrictEqual, ok } from 'node:assert/strict';
import { collect, everyItem, type TailrunClient } from '@tailrun/client';
import { allRuns, bitsOf, meansOf, SLEEPY_PLUGIN, trueRuns, waitForEnd } from '@tailrun/testing';
import { loadPlugins } from '@tailrun/compute';

/** Holds every experiment against the library's own runs, and gives their number. */
export async function verifyEverything(client: TailrunClient, accepted: readonly string[]): Promise<number> {
  // More may be stored than were accepted: a coordinator can die between the commit and its answer.
  const stored = (await collect(everyItem((cursor) => client.experiments({ cursor })))).map(({ id }) => id);
  for (const id of accepted) ok(stored.includes(id), `Experiment ${id} was accepted and is gone`);
  for (const id of stored) await waitForEnd(client, id, 600_000);

  const plugins = await loadPlugins([SLEEPY_PLUGIN]);
  let count = 0;
  for (const id of stored) {
    const { status, progress, spec } = await client.experiment(id);
    const truth = trueRuns(spec, { plugins });
    const runs = await allRuns(client, id);
    deepStrictEqual(bitsOf(runs), truth);
    deepStrictEqual([status, progress], ['completed', { total: truth.length, done: truth.length, failed: 0 }]);
    const means = (await client.result(id)).points.map(({ mean }) => mean);
    deepStrictEqual(means, meansOf(spec, runs, { plugins }));
    count += truth.length;
  }
  return count;
}
