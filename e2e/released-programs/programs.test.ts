// A program that was written against a release works with the present build.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ENGINE_VERSION, referencePrice } from '@tailrun/pricing';
import {
  buildCommit,
  Child,
  FIRST_RELEASE,
  freePort,
  hasCommit,
  ownEnvironment,
  publicInterface,
  runTailrun,
  serveTailrun,
  TAILRUN_BIN,
  temporaryFolder,
} from '@tailrun/testing';
import { expect, onTestFinished, test } from 'vitest';

const DIST = dirname(TAILRUN_BIN);
const { price } = referencePrice(
  { type: 'black-scholes', spot: 100, rate: 0.05, dividend: 0, volatility: 0.2 },
  { type: 'digital', right: 'call', strike: 200, payout: 1, maturity: 1 },
)!;

/** Runs the program of 1.0.0 on a build, checks its prices, and gives the engine that it saw. */
async function runProgram(dist: string, home: string) {
  const cwd = temporaryFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(dirname(dist), join(cwd, 'node_modules/tailrun'), 'junction');
  copyFileSync(join(import.meta.dirname, '1.0.0.mjs'), join(cwd, 'program.mjs'));
  const env = ownEnvironment({ TAILRUN_HOME: home });
  const program = new Child(process.execPath, ['program.mjs', String(await freePort())], { cwd, env });
  const { code, stdout, stderr } = await program.exited;
  expect(code, stderr).toBe(0);

  const { engine, prices } = JSON.parse(stdout);
  expect(prices).toHaveLength(5);
  for (const [mean, stdError] of prices) {
    expect(Math.abs(mean - price)).toBeLessThan(4 * stdError);
    expect(stdError).toBeLessThan(0.02 * price);
  }
  return engine;
}

test('every export, command, option, variable, route, field and metric of each release is still there', async () => {
  const server = await serveTailrun(['--cores=0']);
  onTestFinished(async () => void (await server.process.stop()));
  const present = new Set(await publicInterface(DIST, server.url));

  const { version } = JSON.parse(readFileSync(join(DIST, '../package.json'), 'utf8'));
  const lists = readdirSync(import.meta.dirname).filter((name) => name.endsWith('.interface.txt'));
  expect(lists, 'Run `npm run dump` for a release').toContain(`${version}.interface.txt`);
  for (const list of lists) {
    const released = readFileSync(join(import.meta.dirname, list), 'utf8').split(/\r?\n/);
    const lost = released.filter((name) => name !== '' && !present.has(name));
    expect(lost, list).toEqual([]);
  }
});

test('a program of 1.0.0 gets the true price from the library, the command and the API', async () => {
  expect(await runProgram(DIST, temporaryFolder())).toBe(ENGINE_VERSION);
});

test('that program works with 1.0.0 itself, and the home that it leaves opens whole', async ({ skip }) => {
  skip(!hasCommit(FIRST_RELEASE), `This clone lacks commit ${FIRST_RELEASE}, from which 1.0.0 is built`);
  const [dist, home] = [buildCommit(FIRST_RELEASE), temporaryFolder()];
  expect(await runProgram(dist, home)).toBe('1');

  const env = ownEnvironment({ TAILRUN_HOME: home });
  const reads = [['query'], ['runs', 'bets'], ['runs', 'own-bets']].map((args) => [...args, '--format=json']);
  const stored = [];
  for (const args of reads) {
    const { stdout } = await new Child(process.execPath, [join(dist, 'tailrun.js'), ...args], { env }).exited;
    stored.push(JSON.parse(stdout));
  }
  expect(stored.map(({ length }) => length)).toEqual([4, 24, 20]);
  for (const [index, args] of reads.entries()) {
    expect(JSON.parse((await runTailrun(args, { env })).stdout)).toMatchObject(stored[index]);
  }
});
