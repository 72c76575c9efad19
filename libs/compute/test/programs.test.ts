import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadPlugins } from '@tailrun/compute/plugins';
import { checkPoint, programInput } from '@tailrun/pricing';
import { isRunning, temporaryFolder, waitFor } from '@tailrun/testing';
import { describe, expect, it, vi } from 'vitest';
import { ProgramRunner } from '../src/programs/program-runner';

const model = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 };
const contract = { type: 'european', right: 'call', strike: 100, maturity: 1 };
const REPLY = `echo '{"estimate": 1}'`;
const looping = (body) => `while read -r line; do ${body}; done`;

async function load(manifest, script = '') {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'own.sh'), script);
  writeFileSync(join(folder, 'own.json'), JSON.stringify({ type: 'own', command: ['sh', 'own.sh'], ...manifest }));
  const [program] = await loadPlugins([join(folder, 'own.json')]);
  return program;
}

async function start(script, manifest = {}, point = {}) {
  const program = await load(manifest, script);
  const options = { plugins: [program] };
  const checked = checkPoint({ model, contract, estimator: { type: 'own' }, ...point }, options);
  const printed = [];
  const runner = new ProgramRunner({ mb: 20, source: 'the test' }, ({ lines }) => printed.push(...lines));
  const run = (seed = 7) => runner.run(program, programInput(checked.point, seed, options));
  return { run, printed, pidIn: (file) => Number(readFileSync(join(program.folder, file), 'utf8')) };
}

describe('a program', () => {
  it('stays alive, and is sent each run with its times in years', async () => {
    const { run, printed } = await start(
      looping(`echo busy; echo '{"done": 0.5}'; echo "{\\"estimate\\": $$, \\"diagnostics\\": $line}"`),
      { parameters: { until: { type: 'time', default: '73D' } } },
      { model: { ...model, asOf: '2027-01-04', label: 'A' }, contract: { ...contract, maturity: '2028-01-04' } },
    );
    const [first, second] = [await run(2 ** 31 - 1), await run(2 ** 53 - 1)];
    expect(second.estimate).toBe(first.estimate);
    expect(first).toMatchObject({ stdError: null, discretisationBias: null, pathSteps: null, warnings: [] });
    expect(first.diagnostics).toEqual({
      model: { ...model, dividend: 0, asOf: '2027-01-04' },
      contract: expect.objectContaining(contract),
      estimator: { type: 'own', until: 0.2 },
      simulation: { scheme: 'exact', steps: 1 },
      seed: 2 ** 31 - 1,
      seed31: 1,
    });
    expect(second.diagnostics.seed31).toBeLessThan(2 ** 31);
    expect(printed).toEqual(['busy', '{"done": 0.5}', 'busy', '{"done": 0.5}']);
  });

  it.each([
    ['at once', `read -r line; printf '{"estimate": %s}' $$`],
    ['some time later, and badly', `read -r line; echo "{\\"estimate\\": $$}"; sleep 0.05; exit 3`],
  ])('may exit after one run, %s', async (_, script) => {
    const { run } = await start(script);
    const pids = new Set();
    for (let seed = 0; seed < 5; seed++) pids.add((await run(seed)).estimate);
    expect(pids.size).toBe(5);
  });

  it('goes on after it has replied with an error', async () => {
    const { run } = await start(`read -r line; echo '{"error": "no such model"}'; read -r line; ${REPLY}`);
    await expect(run()).rejects.toThrow('With seed 7, the program own failed: no such model.');
    expect((await run()).estimate).toBe(1);
  });

  it("has the environment, but for tailrun's own variables", async () => {
    vi.stubEnv('TAILRUN_TOKEN', 'for tailrun');
    vi.stubEnv('LICENCE_FILE', 'for the program');
    const { run } = await start(
      `echo "{\\"estimate\\": 1, \\"diagnostics\\": {\\"seen\\": \\"$TAILRUN_TOKEN$LICENCE_FILE\\"}}"`,
    );
    expect((await run()).diagnostics).toEqual({ seen: 'for the program' });
    vi.unstubAllEnvs();
  });
});

describe('a run fails with the cause and the end of stderr, on', () => {
  it.each([
    ['a crash', 'exit 3', /ended with exit code 3 before it replied/],
    ['a signal', 'kill -SEGV $$', /ended with SIGSEGV/],
    [
      'a flood of lines',
      'yes a-line-of-output-of-a-usual-length-for-a-log-or-so',
      /flooded its output with over 16 MB/,
    ],
    ['a line without end', 'cat /dev/zero', /flooded its output with a line of over 1 MB/],
    [
      'a reply that is not JSON',
      `echo '{"estimate": NaN}'; sleep 99`,
      /replied .*NaN.* not JSON, which has only finite/,
    ],
    ['a reply without a number', `echo '{"estimate": "1"}'`, /replied a value of type string as estimate/],
    [
      'no reply',
      `echo '{"price": 1}'`,
      /ended with exit code 0 before it replied. Its last line of output was: \{"price/,
    ],
    ['two replies', `printf '{"estimate": 1}\\n{"estimate": 2}\\n'; sleep 99`, /replied more than once/],
  ])('%s', async (_, script, cause) => {
    const { run } = await start(`read -r line; echo last words >&2; ${script}`);
    await expect(run()).rejects.toThrow(new RegExp(`^With seed 7, the program own ${cause.source}.*ends: last words$`));
  });

  it('a flood of stderr, of which the log gets little', async () => {
    const { run, printed } = await start('yes warning >&2');
    await expect(run()).rejects.toThrow(/flooded its output.*warning/s);
    expect(printed).toHaveLength(101);
  });

  it('a missing interpreter', async () => {
    const { run } = await start('', { command: ['no-such-python', 'own.py'] });
    await expect(run()).rejects.toThrow(/own could not be started: there is no no-such-python on this worker's PATH/);
  });
});

describe.runIf(process.platform === 'linux')('with /proc', () => {
  it.each([
    ['loops', (body) => looping(body)],
    ['exits', (body) => `read -r line; ${body}`],
  ])("a run's CPU time is that of a program that %s and its children, without their sleep", async (_, shape) => {
    // `times` gives the shell's own account of the children that it has waited for.
    const work = `sh -c 'i=0; while [ $i -lt 60000 ]; do i=$((i + 1)); done'; sleep 0.3; times; ${REPLY}`;
    const { run, printed } = await start(shape(work));
    const { cpuSeconds } = await run();
    const ownAccount = [...printed.join().matchAll(/m([\d.]+)s/g)].reduce((sum, [, time]) => sum + Number(time), 0);
    expect(ownAccount).toBeGreaterThan(0);
    expect(Math.abs(cpuSeconds - ownAccount)).toBeLessThan(0.1);
  });

  it("a child's memory counts, and all children end with the program", async () => {
    const children = 'sleep 99 & echo $! >child; setsid sleep 99 & echo $! >detached';
    const { run, pidIn } = await start(`${children}; (head -c 40000000 /dev/zero; sleep 99) | tail -n 1`);
    await expect(run()).rejects.toThrow(/own ran out of memory: the limit is 20 MB/);
    await waitFor('its children to end', () => !isRunning(pidIn('child')) && !isRunning(pidIn('detached')));
  });

  it('an idle program is given the end of its input, so that none hangs', async () => {
    const [reader, mute] = await Promise.all([start(`cat >/dev/null; ${REPLY}`), start(looping('echo 12.5'))]);
    const [reply, failure] = await Promise.all([reader.run(), mute.run().catch((error) => error)]);
    expect(reply.estimate).toBe(1);
    expect(failure.message).toMatch(/before it replied. Its last line of output was: 12.5/);
  });
});

describe('a manifest', () => {
  it('has a hash that follows its files, whether listed or in its command, but not their line endings', async () => {
    for (const manifest of [{ files: ['own.sh'] }, {}]) {
      const [first, same, other] = await Promise.all(['a\nb', 'a\r\nb', 'a\nc'].map((text) => load(manifest, text)));
      expect(same.hash).toBe(first.hash);
      expect(other.hash).not.toBe(first.hash);
    }
  });

  it('knows when a file has been edited since', async () => {
    const program = await load({}, 'a');
    const unchangedAfter = (text) => (writeFileSync(join(program.folder, 'own.sh'), text), program.isUnchanged());
    expect(['a', 'bb', 'a'].map(unchangedAfter)).toEqual([true, false, true]);
  });

  it.each([
    [{ command: 'python3 own.py' }, /own.json: The program "own" is not well defined. command: must be a list/],
    [{ command: [] }, /command: must begin with the program/],
    [{ files: ['gone.py'] }, /gone.py: Cannot read the plug-in: there is no such file/],
    [{ type: 'mc' }, /clashes with the built-in estimator mc/],
    [{ parameters: { samples: 1000 } }, /parameters.samples: expected \{ type/],
    [{ model }, /This is an experiment, not a program's manifest/],
  ])('is refused for %j', async (manifest, message) => {
    await expect(load(manifest)).rejects.toThrow(message);
  });
});
