import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bitsOf, runTailrun, spawnTailrun, temporaryFolder, trueRuns, type ChildOptions } from '@tailrun/testing';
import { expect } from 'vitest';

export const SWEEP = `
tags: [smoke]
model: { type: black-scholes, spot: 100, rate: 0.05, volatility: 0.2 }
contract: { type: european, right: call, strike: 100, maturity: 1 }
sweep:
  contract.strike: [100, 900]
  estimator: [{ type: mc, samples: 1000 }, { type: mc, samples: 4000 }]
runs: 10
`;

/** Each run takes some tens of milliseconds, so a test can step in before a few dozen are done. */
export const SLOW = `
model: { type: black-scholes, spot: 100, rate: 0.05, volatility: 0.2 }
contract: { type: asian, right: call, strike: 100, monitoring: 250, maturity: 1 }
estimator: { type: mc, samples: 40000 }
runs: 50
`;

/** A user with a working folder of experiment files and a home of their own. */
export function newUser(env: Record<string, string> = {}) {
  const cwd = temporaryFolder();
  const home = join(cwd, 'home');
  writeFileSync(join(cwd, 'sweep.yaml'), SWEEP);
  writeFileSync(join(cwd, 'slow.yaml'), SLOW);
  const options = (more: ChildOptions = {}) => ({ cwd, ...more, env: { TAILRUN_HOME: home, ...env, ...more.env } });
  const run = (args: string | string[], more?: ChildOptions) => runTailrun(words(args), options(more));
  return {
    cwd,
    home,
    options,
    run,
    start: (args: string, more?: ChildOptions) => spawnTailrun(words(args), options(more)),
    async json(args: string | string[], more?: ChildOptions) {
      const { code, stdout, stderr } = await run([...words(args), '--format', 'json'], more);
      expect(code, stderr).toBe(0);
      return JSON.parse(stdout);
    },
    postgresRuns: () => existsSync(join(home, 'postgres/data/postmaster.pid')),
  };
}

export type User = ReturnType<typeof newUser>;

function words(args: string | string[]) {
  return typeof args === 'string' ? args.split(' ') : args;
}

export function descendantsOf(root: number): number[] {
  const table = execFileSync('ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' }).trim().split('\n');
  const pairs = table.map((line) => line.trim().split(/\s+/).map(Number));
  const below = (parent: number): number[] =>
    pairs.filter(([, ppid]) => ppid === parent).flatMap(([pid]) => [pid, ...below(pid)]);
  return below(root);
}

/** Holds the stored runs against the library: none missing, none doubled, no bit changed. */
export async function expectUndisturbed(user: User, { id, spec }: { id: string; spec: object }) {
  expect(bitsOf(await user.json(`runs ${id}`))).toEqual(trueRuns(spec));
}
