import { chownSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { lacksRoot } from './containers';
import { newUser } from './fixtures';

it("lists on its own without loading Node's fetch, which takes as long as the coordinator", async () => {
  const user = newUser({ NODE_OPTIONS: '--require ./spy.cjs' });
  writeFileSync(join(user.cwd, 'spy.cjs'), "process.on('exit', () => console.log(process.moduleLoadList.join()));");
  const { code, stdout } = await user.run('list');
  expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringContaining('_http_server') });
  // Later versions load it with node:http.
  if (process.version.startsWith('v20.')) expect(stdout).not.toContain('undici');
});

describe.runIf(process.platform === 'linux')('the cache of compiled code', () => {
  const user = newUser();

  async function planWith(cache: string, env = {}) {
    const { code, stdout } = await user.run('run sweep.yaml --dry-run', { env: { XDG_CACHE_HOME: cache, ...env } });
    expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringContaining('40 runs') });
  }

  it("is used when it is sound, and replaced when it is damaged or another user's", async () => {
    const cache = temporaryFolder();
    await planWith(cache);
    const folder = join(cache, 'tailrun/code');
    const files = readdirSync(folder).map((name) => join(folder, name));
    const [flipped, emptied, foreign] = files;
    writeFileSync(flipped, readFileSync(flipped).fill(7, 1000, 2000));
    writeFileSync(emptied, '');
    if (!lacksRoot) chownSync(foreign, 54321, 54321);

    const inodes = files.map((file) => statSync(file).ino);
    await planWith(cache);
    const replaced = files.filter((file, index) => statSync(file).ino !== inodes[index]);
    expect(replaced).toEqual(lacksRoot ? [flipped, emptied] : [flipped, emptied, foreign]);
    expect(files.length).toBeGreaterThan(replaced.length);
  });

  it('is done without where it cannot be written, or is not wanted', async () => {
    await planWith(join(user.cwd, 'sweep.yaml'));
    const cache = temporaryFolder();
    await planWith(cache, { NODE_DISABLE_COMPILE_CACHE: '1' });
    expect(readdirSync(cache)).toEqual([]);
  });
});
