import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InvalidInput } from '@tailrun/experiment';
import { temporaryFolder } from '@tailrun/testing';
import { loadPlugins } from '@tailrun/compute/plugins';
import { describe, expect, it } from 'vitest';

const IMPORT = "import { defineContract } from 'tailrun';\n";
const contract = (type, amount = '1') => `defineContract({ type: '${type}', payoff: () => ${amount} })`;
const NOTE = `${IMPORT}export default ${contract('note')};\n`;

/** Writes the files into a folder that has no node_modules or package.json, and gives their paths. */
function write(files: Record<string, string>) {
  const folder = temporaryFolder();
  return Object.entries(files).map(([name, text]) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  });
}

const loadFirst = (files) => loadPlugins(write(files).slice(0, 1));
const hashOf = async (files) => (await loadFirst(files))[0].hash;

describe('a plug-in file', () => {
  it('gives every contract that it exports, once', async () => {
    const [file] = write({
      'notes.js': `${IMPORT}export const a = ${contract('a')}, other = 3; export default [a, ${contract('b')}];`,
    });
    expect((await loadPlugins([file, file])).map(({ type }) => type)).toEqual(['a', 'b']);
  });

  it('has a hash that follows its text, and not its place or line endings', async () => {
    const hash = await hashOf({ 'note.js': NOTE });
    expect(hash).toMatch(/^[0-9a-f]{64}$/);
    expect(await hashOf({ 'some where/#2.mjs': `\ufeff${NOTE.replaceAll('\n', '\r\n')}` })).toBe(hash);
    expect(await hashOf({ 'note.js': NOTE.replace('=> 1', '=> 2') })).not.toBe(hash);
  });

  it('may import files, which its hash covers', async () => {
    const files = (amount) => ({
      'note.js': `${IMPORT}import 'node:assert'; import { amount } from './lib/all.js'; export default ${contract('note', 'amount')};`,
      'lib/all.js': "export * from '../amount.js';",
      'amount.js': `export const amount = ${amount};`,
    });
    const [[first], [second]] = [await loadFirst(files(3)), await loadFirst(files(4))];
    expect([first.payoff(), second.payoff()]).toEqual([3, 4]);
    expect(first.hash).not.toBe(second.hash);
  });
});

describe('loading refuses', () => {
  it.each([
    ['a syntax error', { 'a.js': `${IMPORT}export default {;` }, /a\.js:2:17: .*not a JavaScript module/],
    ['TypeScript', { 'a.ts': 'const strike: number = 1;' }, /Compile TypeScript first/],
    ['CommonJS', { 'a.js': "require('tailrun');" }, /a\.js: The plug-in failed to load. require is not defined/],
    ['no contract', { 'a.js': "export default { type: 'note', payoff: () => 1 };" }, /exports no contract/],
    ['a bad definition', { 'a.js': NOTE.replace('note', 'barrier') }, /a\.js: .*clashes with the built-in/],
    ['a package', { 'a.js': "import 'lodash';" }, /a\.js:1:8: .*not "lodash".*Bundle it/],
    ['a missing import', { 'a.js': "import './b.js';" }, /b\.js: Cannot read the plug-in: there is no such file/],
    ['a missing export', { 'a.js': "import { define } from 'tailrun';" }, /module 'tailrun' does not provide/],
    ['a circle', { 'a.js': "import './b.js';", 'b.js': "import './a.js';" }, /in a circle/],
  ])('%s', async (_, files, message) => {
    const failure = await loadFirst(files).catch((error) => error);
    expect(failure).toBeInstanceOf(InvalidInput);
    expect(failure.message).toMatch(message);
  });

  it('two modules for one type', async () => {
    const files = write({ 'a.js': NOTE, 'b.js': NOTE.replace('=> 1', '=> 2') });
    await expect(loadPlugins(files)).rejects.toThrow(/b\.js: Two plug-ins define the contract "note"/);
  });
});
