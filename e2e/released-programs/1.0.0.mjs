// A user's program, written against 1.0.0: never edit it. It prices one digital call through the library, the command
// and the HTTP API, and prints each price with its standard error. It runs in a project that has tailrun installed.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { ENGINE_VERSION, estimate, PointError } from 'tailrun';

const COMMAND = 'node_modules/tailrun/dist/tailrun.js';
const PLUGIN = `
import { defineContract } from 'tailrun';
export default defineContract({
  type: 'bet',
  parameters: { strike: { type: 'number' } },
  payoff: ({ spots }, { strike }) => (spots.at(-1) > strike ? 1 : 0),
  shortfall: ({ spots }, { strike }) => strike - spots.at(-1),
});`;
const EXPERIMENT = `
name: bets
model: { type: black-scholes, spot: 100, rate: 5%, volatility: 20% }
contract: { type: digital, right: call, strike: 200, maturity: 1 }
sweep:
  estimator: [auto, { type: cross-entropy, samples: 5000 }]
runs: 10
`;

writeFileSync('bet.mjs', PLUGIN);
writeFileSync('bets.yaml', EXPERIMENT);

async function byLibrary() {
  const { default: bet } = await import('./bet.mjs');
  const model = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 };
  const contract = { type: 'bet', strike: 200, monitoring: 1, maturity: 1 };
  assert.throws(() => estimate({ model: { ...model, spot: -1 }, contract }, { plugins: [bet] }), PointError);
  const run = estimate({ model, contract }, { seed: 3, plugins: [bet] });
  return [[run.estimate, run.stdError]];
}

function byCommand(runs) {
  const tailrun = (...args) => execFileSync(process.execPath, [COMMAND, ...args], { encoding: 'utf8' });
  const { id, points } = JSON.parse(tailrun('run', 'bets.yaml', '--runs', runs, '--cores=1', '--format=json'));
  // A script that cuts columns by their place.
  const [header, ...rows] = tailrun('runs', id, '--format=csv').trim().split(/\r?\n/);
  assert.deepEqual(header.split(',').slice(0, 5), ['point', 'run', 'seed', 'estimate', 'stdError']);
  assert.equal(rows.length, 2 * runs);
  return points.map(({ mean, stdError }) => [mean, stdError]);
}

async function byApi(port) {
  const server = spawn(process.execPath, [COMMAND, 'serve', '--port', port, '--cores=1', '--plugin=bet.mjs']);
  try {
    await once(server.stdout, 'data');
    const api = `http://127.0.0.1:${port}/api/v1`;
    const get = async (path) => (await fetch(api + path)).json();
    const body = EXPERIMENT.replace('digital, right: call', 'bet, monitoring: 1').replace('bets', 'own-bets');
    const headers = { 'content-type': 'application/yaml' };
    const { id } = await (await fetch(`${api}/experiments`, { method: 'POST', headers, body })).json();
    assert.match(await (await fetch(`${api}/experiments/${id}/events`)).text(), /"status":"completed"/);

    const { groups } = await get(`/comparison?id=${id}`);
    assert.equal(groups[0].entries.length, 2);
    const { items } = await get(`/points?query=${encodeURIComponent(`id = "${id}" and contract.strike = 200`)}`);
    return items.map(({ mean, stdError }) => [mean, stdError]);
  } finally {
    server.kill();
    await once(server, 'exit');
  }
}

const prices = [...(await byLibrary()), ...byCommand('12'), ...(await byApi(process.argv[2]))];
console.log(JSON.stringify({ engine: ENGINE_VERSION, prices }));
