import { serveTailrun, startPostgres, waitFor } from '@tailrun/testing';

export const MODEL = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 };
export const CALL = { type: 'european', right: 'call', strike: 100, maturity: 1 };
export const TINY = { model: MODEL, contract: CALL, estimator: { type: 'mc', samples: 200 }, runs: 5 };

/** The built coordinator, on a Postgres of its own. */
export async function startApi({ cores = 1, token = '', plugins = '' } = {}) {
  const postgres = await startPostgres();
  const env = { TAILRUN_DATABASE_URL: postgres.url, TAILRUN_TOKEN: token, TAILRUN_PLUGINS: plugins };
  const server = await serveTailrun(['--cores', String(cores)], { env });
  const headers = { authorization: `Bearer ${token}` };
  const request = (path, init = {}) => fetch(`${server.url}/api/v1${path}`, { headers, ...init });

  async function json(path, init) {
    const response = await request(path, init);
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return response.json();
  }

  /** Runs an experiment to its end. */
  async function complete(experiment) {
    const { id } = await json('/experiments', { method: 'POST', body: JSON.stringify(experiment) });
    await waitFor('the experiment to complete', async () => (await json(`/experiments/${id}`)).status === 'completed');
    return json(`/experiments/${id}/result`);
  }

  async function stop() {
    await server.process.stop();
    await postgres.stop();
  }

  return { url: server.url, postgres, request, json, complete, stop };
}
