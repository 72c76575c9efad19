// Packs the package, installs it outside the checkout, and uses it as a stranger would.
// Takes a git URL or a tarball as its argument to check that instead.
import assert from 'node:assert/strict';
import { chmodSync, chownSync, copyFileSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { Child, temporaryFolder, type ChildOptions } from '@tailrun/testing';
import { checkOnlyPublicTypes, checkReleasedTypes } from './check-types';
import { fetchNode, OLDEST_NODES } from './node-builds';

const NOBODY = { uid: 65534, gid: 65534 };
const NAMELESS = { uid: 54321, gid: 54321 };
const COMPILER = resolve('node_modules/typescript/bin/tsc');
const PROGRAM = `
import { estimate, type RunEstimate } from 'tailrun';
const model = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 } as const;
const contract = { type: 'european', right: 'call', strike: 100, maturity: 1 } as const;
const run: RunEstimate = estimate({ model, contract, estimator: { type: 'mc', samples: 1e5 } }, { seed: 7 });
console.log(JSON.stringify(run));
// @ts-expect-error The types know each model's fields.
export const misspelt = () => estimate({ model: { type: 'heston', spot: 'high' }, contract }, { seed: 7 });
`;
// `npm run --silent` hands its log level down, which would hide the warnings.
const INSTALL_FLAGS = ['--prefer-offline', '--no-audit', '--loglevel=warn'];
const BLACK_SCHOLES_PRICE = 10.450583572185565;

const sandbox = temporaryFolder();
const project = join(sandbox, 'project');
/** The whole PATH of the installed command: Node, and so no Postgres of the system's. */
const bareBin = join(sandbox, 'bin');
let passed = 0;

async function check(what: string, step: () => Promise<unknown>): Promise<void> {
  const start = performance.now();
  await step();
  passed++;
  console.log(`ok  ${what} (${((performance.now() - start) / 1000).toFixed(1)} s)`);
}

async function succeed(program: string, args: string[], options?: ChildOptions): Promise<string> {
  const { code, stdout, stderr } = await new Child(program, args, options).exited;
  assert.equal(code, 0, `${program} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout;
}

/** Like `succeed`, but a warning is a failure too. */
async function succeedQuietly(program: string, args: string[], options?: ChildOptions): Promise<string> {
  const { code, stdout, stderr } = await new Child(program, args, options).exited;
  assert.ok(code === 0 && !/warn/i.test(stderr), `${program} ${args.join(' ')} failed or warned:\n${stdout}${stderr}`);
  return stdout;
}

async function pack(): Promise<string> {
  await succeed('npm', ['pack', '--pack-destination', sandbox]);
  const [tarball] = readdirSync(sandbox).filter((file) => file.endsWith('.tgz'));
  return join(sandbox, tarball);
}

async function install(source: string): Promise<void> {
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  // Only a git URL needs scripts, to build itself. Without them Postgres's libraries lack their links.
  const scripts = source.startsWith('git+') ? [] : ['--ignore-scripts'];
  await succeedQuietly('npm', ['install', source, ...INSTALL_FLAGS, ...scripts], { cwd: project });
  assert.ok(existsSync(join(project, 'node_modules/tailrun/LICENSE')));
}

async function useLibrary(): Promise<void> {
  writeFileSync(join(project, 'price.ts'), PROGRAM);
  const flags = '--strict --module nodenext --target es2022 --skipLibCheck false'.split(' ');
  await succeed(process.execPath, [COMPILER, ...flags, 'price.ts'], { cwd: project });
  const program = new Child(process.execPath, ['price.js'], { cwd: project, env: { NODE_DEBUG: 'esm' } });
  const { stdout, stderr } = await program.exited;
  const { estimate, stdError } = JSON.parse(stdout) as { estimate: number; stdError: number };
  assert.ok(stdError < 0.06 && Math.abs(estimate - BLACK_SCHOLES_PRICE) < 4 * stdError, stdout);
  assert.deepEqual([...new Set(stderr.match(/(?<=node_modules\/)[\w@-]+/g))].sort(), ['tailrun', 'zod']);
}

async function useCommand(name: string, account?: typeof NOBODY): Promise<void> {
  const home = join(sandbox, name);
  mkdirSync(home, { mode: 0o700 });
  if (account) chownSync(home, account.uid, account.gid);
  const tailrun = join(project, 'node_modules/.bin/tailrun');
  // Docker gives a user id with no passwd entry the root folder as its home.
  const folders = account === NAMELESS ? { HOME: '/', TAILRUN_HOME: home } : { HOME: home };
  const options = { ...account, cwd: home, env: { ...folders, PATH: bareBin } };

  await succeed(tailrun, ['examples'], options);
  const args = ['run', 'tailrun-examples/quickstart.yaml', '--runs', '2', '--format', 'json'];
  const { id, status } = JSON.parse(await succeed(tailrun, args, options)) as { id: string; status: string };
  assert.equal(status, 'completed');

  const server = new Child(tailrun, ['serve', '--port', '0', '--cores', '0'], options);
  try {
    const [url] = await server.waitForOutput(/http:\/\/[\d.:]+/);
    const page = await fetchText(url);
    const assets = [...page.matchAll(/(?:src|href)="([^"]+\.(?:js|css))"/g)].map(([, path]) => new URL(path, url).href);
    assert.ok(assets.length > 0, `The dashboard has no script:\n${page}`);
    for (const asset of assets) assert.notEqual(await fetchText(asset), page);
    assert.match(await fetchText(`${url}/api/v1/experiments/${id}/report`), /quickstart/);
    assert.match(await fetchText(`${url}/api/v1/examples`), /quickstart/);
    assert.match(await fetchText(`${url}/api/openapi.json`), /experiments/);
    assert.match(await fetchText(`${url}/queues`), /<title>tailrun/);
  } finally {
    await server.stop();
  }
}

/** Every installed package must admit this Node, and the command must work on it. */
async function useNode(version: string): Promise<void> {
  const node = await fetchNode(process.arch, version, sandbox);
  const env = { ...process.env, PATH: [dirname(node), process.env.PATH].join(delimiter) };
  await succeed('npm', ['install', '--dry-run', '--engine-strict', '--ignore-scripts', ...INSTALL_FLAGS], {
    cwd: project,
    env,
  });

  const tailrun = (...args: string[]): Promise<string> =>
    succeedQuietly(node, ['node_modules/.bin/tailrun', ...args], {
      cwd: project,
      env: { HOME: join(sandbox, 'nodes') },
    });
  const file = 'node_modules/tailrun/examples/quickstart.yaml';
  const result = await tailrun('run', file, '--runs=1', '--fresh', `--set=name=on-${version}`, '--format=json');
  assert.equal((JSON.parse(result) as { status: string }).status, 'completed');
  assert.ok((await tailrun('list')).includes(`on-${version}`));
}

async function fetchText(url: string): Promise<string> {
  const response = await fetch(url);
  assert.equal(response.status, 200, url);
  return response.text();
}

mkdirSync(bareBin);
copyFileSync(process.execPath, join(bareBin, 'node'));

let source = process.argv[2];
if (!source) await check('npm pack', async () => (source = await pack()));
await check('it installs with no warning', () => install(source));
await check('the library type-checks, runs and loads no service', useLibrary);
await check('its types are the public ones alone', async () => checkOnlyPublicTypes(project));
await check('they admit every program that those of a release did', async () => checkReleasedTypes(project));
if (process.geteuid?.() === 0) {
  // First, while the install still lacks its links and is read-only to this user.
  chmodSync(sandbox, 0o755);
  await check('run and the dashboard work for an ordinary user', () => useCommand('user', NOBODY));
  await check('they work for a user id with no passwd entry', () => useCommand('nameless', NAMELESS));
  chmodSync(sandbox, 0o700);
  await check('they work for root, with the install and the data below a closed folder', () => useCommand('root'));
} else {
  await check('run and the dashboard work', () => useCommand('user'));
}
if (process.platform === 'linux') {
  await Promise.all(OLDEST_NODES.map((version) => check(`it works on Node ${version}`, () => useNode(version))));
} else {
  console.log('skipped: the oldest versions of Node, which are fetched for Linux only');
}
console.log(`package: ${passed} passed, 0 failed`);
