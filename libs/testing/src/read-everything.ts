import { collect, everyItem, type TailrunClient } from '@tailrun/client';
import { allRuns } from './cluster';

/** All that the API tells of a database's contents: each experiment with its result and runs, and the history. */
export async function readEverything(client: TailrunClient): Promise<{ experiments: object[]; history: object[] }> {
  const experiments = [];
  for (const { id } of await collect(everyItem((cursor) => client.experiments({ cursor })))) {
    experiments.push({
      detail: await client.experiment(id),
      result: await client.result(id),
      runs: await allRuns(client, id),
    });
  }
  return { experiments, history: await collect(everyItem((cursor) => client.query({ cursor }))) };
}
