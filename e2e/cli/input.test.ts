import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, temporaryFolder } from '@tailrun/testing';
import { afterEach, describe, expect, it } from 'vitest';
import { createProgram } from '../../apps/cli/src/program';
import manifest from '../../package.json';
import { newUser, SWEEP } from './fixtures';

const user = newUser();

// Nothing here may so much as create a database.
afterEach(() => expect(existsSync(user.home)).toBe(false));

describe('bad input', () => {
  it('names the file, line and field of every mistake, and what would be right', async () => {
    const mistaken = SWEEP.replace('volatility: 0.2', 'volatilty: 0.2').replace('right: call', 'right: cal');
    writeFileSync(join(user.cwd, 'bad.yaml'), mistaken);
    const { code, stdout, stderr } = await user.run('run bad.yaml');
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(stderr).toMatch(/^bad\.yaml:3:54: model\S*: .*Did you mean volatility\?\n.*volatilty.*\n {55}\^$/m);
    expect(stderr).toMatch(/^bad\.yaml:4:\d+: contract\.right: .*call/m);
  });

  it.each([
    ['run missing.yaml', /Cannot read missing\.yaml: no such file/],
    ['run .', /it is a folder/],
    ['run /dev/zero', /larger than the limit/],
    ['run -', /stdin.*empty/],
    ['run sweep.yaml --runs many', /^--runs many: runs: /],
    ['run sweep.yaml --set model.volatility=20', /--set model\.volatility=20: .*20%/],
    ['run sweep.yaml --cores -1', /--cores.*whole number from 0/],
    ['run sweep.yaml --format xml', /table, json, csv/],
    ['run sweep.yaml --plugin missing.mjs', /missing\.mjs/],
    ['lst', /Did you mean list\?/],
    ['show ..', /Expected an id/],
    ['extend sweep', /--runs/],
    ['backup saved.tgz', /There is no data in/],
  ])('tailrun %s exits with 2', async (command, message) => {
    const { code, stdout, stderr } = await user.run(command);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  });

  it('shows control characters from a file rather than sending them to the terminal', async () => {
    const { code, stderr } = await user.run('run -', { input: `${SWEEP}\n"\\e[2J\x9b": 1` });
    expect(code).toBe(2);
    expect(stderr.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  });
});

describe('a service that cannot be reached', () => {
  it.each([
    ['TAILRUN_URL', 'http://127.0.0.1:PORT', 1, /Cannot reach the coordinator at .*ECONNREFUSED/],
    ['TAILRUN_URL', 'http://me:hunter2@127.0.0.1:PORT', 2, /TAILRUN_TOKEN/],
    ['TAILRUN_DATABASE_URL', 'postgres://me:hunter2@127.0.0.1:PORT/db', 1, /Postgres at 127\.0\.0\.1.*ECONNREFUSED/],
    ['TAILRUN_DATABASE_URL', 'postgres://me:hunter2/@127.0.0.1:PORT/db', 2, /TAILRUN_DATABASE_URL/],
  ])('%s=%s exits with %i, and tells no secret', async (name, url, expected, message) => {
    const env = { [name]: url.replace('PORT', String(await freePort())), TAILRUN_TOKEN: 'hunter2-token' };
    const { code, stdout, stderr } = await user.run('list', { env });
    expect(stderr).toMatch(message);
    expect(stdout + stderr).not.toContain('hunter2');
    expect(code).toBe(expected);
  });
});

describe('--dry-run', () => {
  it('prints the points, the runs and a rough time', async () => {
    const { code, stdout } = await user.run('run sweep.yaml --dry-run --runs 1e3');
    expect(code).toBe(0);
    expect(stdout).toMatch(/^3 +900 +mc samples=4000/m);
    expect(stdout).toMatch(/sweep: 4 points, 4,000 runs, roughly [\d.]+ m?s of CPU time/);
  });

  it('reads UTF-16 from standard input, and applies overrides', async () => {
    const input = Buffer.from(`\ufeff${SWEEP}`, 'utf16le');
    const plan = await user.json('run - --dry-run --seed 0 --set model.rate=7%', { input });
    expect(plan).toMatchObject({ runs: 40, spec: { seed: 0 } });
    expect(plan.points.map(({ model }) => model.rate)).toEqual([0.07, 0.07, 0.07, 0.07]);
  });
});

describe('help', () => {
  it.each(createProgram(manifest).commands.map((command) => [command.name(), command] as const))(
    'for %s has an example that uses only its own options',
    (name, command) => {
      let help = '';
      command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
      const examples = help.split('\n').filter((line) => line.startsWith(`  tailrun ${name}`));
      expect(examples).not.toEqual([]);
      const used = examples.join(' ').match(/--[a-z-]+/g) ?? [];
      expect(command.options.map(({ long }) => long)).toEqual(expect.arrayContaining(used));
    },
  );

  it('loads no package from the disk, and of the bundle little more than commander', async () => {
    const spy = join(temporaryFolder(), 'spy.cjs');
    writeFileSync(
      spy,
      `const vm = require('node:vm');
      vm.Script = new Proxy(vm.Script, {
        construct: (Script, args) => (console.error('compiles', args[0].length), new Script(...args)),
      });`,
    );
    const env = { NODE_DEBUG: 'esm,module', NODE_OPTIONS: `--require ${spy}` };
    const { code, stdout, stderr } = await user.run('--help', { env });
    expect(code).toBe(0);
    expect(stdout).toContain('TAILRUN_URL');
    expect(stderr).not.toMatch(/node_modules\/[\w@-]/);
    // commander takes 130 KB, and zod or pg alone would pass the bound.
    const bytes = stderr.match(/(?<=^compiles )\d+/gm).reduce((sum, size) => sum + Number(size), 0);
    expect(bytes).toBeLessThan(200_000);
  });
});

it('copies out examples that are sound, and keeps a file that the user has changed', async () => {
  expect((await user.run('examples mine')).stdout).toContain('mine/quickstart.yaml');
  expect((await user.run('run mine/quickstart.yaml --dry-run')).code).toBe(0);
  writeFileSync(join(user.cwd, 'mine/quickstart.yaml'), 'changed');
  expect((await user.run('examples mine')).stderr).toMatch(/Kept \d+ files? already there/);
  expect(readFileSync(join(user.cwd, 'mine/quickstart.yaml'), 'utf8')).toBe('changed');
});
