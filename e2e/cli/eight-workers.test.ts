import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Child, findLinuxTool, HUB_ADDRESS, Network, SLEEPY_PLUGIN, sleepySweep, TAILRUN_BIN } from '@tailrun/testing';
import { expect, it, onTestFinished } from 'vitest';
import { lacksNamespaces } from './containers';
import { newUser } from './fixtures';

const WORKERS = 8;

/** The naps keep all the workers in mid-run at once. */
const SWEEP = sleepySweep(0, {
  contract: undefined,
  estimator: undefined,
  sweep: {
    'contract, estimator': [
      [sleepySweep(150).contract, { type: 'mc', samples: 10 }],
      ...['mc', 'auto', 'subset'].map((type) => [
        { type: 'asian', right: 'call', strike: 130, monitoring: 12, maturity: 1 },
        { type, samples: 2000 },
      ]),
    ],
    'contract.strike': [100, 140],
  },
  runs: 50,
});

const withoutTimes = ({ cpuSeconds, workVariance, worker, ...rest }) => rest;

it('eight workers on networks of their own find a shared server, and give the bits of one core', async ({ skip }) => {
  skip(lacksNamespaces !== undefined, lacksNamespaces);
  const [user, loner] = [newUser({ TAILRUN_PLUGINS: SLEEPY_PLUGIN }), newUser({ TAILRUN_PLUGINS: SLEEPY_PLUGIN })];
  const file = join(user.cwd, 'spread.json');
  writeFileSync(file, JSON.stringify(SWEEP));
  const network = new Network(`tailrun-${process.pid}`, WORKERS);
  network.create();
  onTestFinished(() => network.remove());

  const startIn = (namespace: string, args: string) => {
    const command = ['netns', 'exec', namespace, process.execPath, TAILRUN_BIN, ...args.split(' ')];
    const child = new Child(findLinuxTool('ip', 'iproute2'), command, user.options({ env: { TAKE_NAPS: 'yes' } }));
    onTestFinished(async () => void (await child.stop()));
    return child;
  };
  const json = async (args: string) => {
    const { code, stdout, stderr } = await startIn(network.namespaceOf(0), `${args} --format json`).exited;
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  await startIn(network.hub, `serve --host ${HUB_ADDRESS} --share --cores 0`).waitForOutput(/Workers connect to/);
  const workers = Array.from({ length: WORKERS }, (_, host) => startIn(network.namespaceOf(host), 'worker --cores 1'));
  await Promise.all(workers.map((worker) => worker.waitForOutput(/Worker ready/)));

  const [spread, alone] = [await json(`run ${file}`), await loner.json(['run', file, '--cores=1'])];
  expect(spread.points.map(withoutTimes)).toEqual(alone.points.map(withoutTimes));
  const runs = await json('runs spread');
  expect(runs).toHaveLength(400);
  expect(runs.map(withoutTimes)).toEqual((await loner.json('runs spread')).map(withoutTimes));
  expect(new Set(runs.map(({ worker }) => worker)).size).toBe(WORKERS);
});
