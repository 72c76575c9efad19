// A server with a token and one finished experiment, and a browser, for the tests of the file that imports this.
import { TailrunClient } from '@tailrun/client';
import { serveTailrun, startPostgres, waitFor, type TestPostgres } from '@tailrun/testing';
import { afterAll, beforeAll } from 'vitest';
import { useBrowser } from './pages';

export const TOKEN = 'correct-horse';

export const digitals = (name: string, more = {}) => ({
  name,
  model: { type: 'black-scholes', spot: 1, rate: 0.03, volatility: 0.2 },
  contract: { type: 'digital', right: 'call', strike: 1, maturity: 1 },
  estimator: { type: 'mc', samples: 2000 },
  runs: 5,
  ...more,
});

export const open = useBrowser();
export let postgres: TestPostgres;
export let server: Awaited<ReturnType<typeof serveTailrun>>;
export let client: TailrunClient;

beforeAll(async () => {
  postgres = await startPostgres();
  server = await serveTailrun(['--cores', '1'], { env: { TAILRUN_DATABASE_URL: postgres.url, TAILRUN_TOKEN: TOKEN } });
  client = new TailrunClient({ url: server.url, token: TOKEN });
  const estimator = [
    { type: 'mc', samples: 2000 },
    { type: 'subset', samples: 1000 },
  ];
  await complete(digitals('tails', { tags: ['tails'], sweep: { 'contract.strike': [1.2, 2, 4.4], estimator } }));
});

afterAll(async () => {
  await server?.process.stop();
  await postgres?.stop();
});

export async function complete(experiment: object) {
  const { id } = await client.submit(experiment);
  await waitFor('the experiment to complete', async () => (await client.experiment(id)).status === 'completed');
  return id;
}

export function signedIn(path: string, options = {}) {
  const origins = [{ origin: server.url, localStorage: [{ name: 'tailrun.token', value: TOKEN }] }];
  return open(server.url + path, { storageState: { cookies: [], origins }, ...options });
}
