import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { canonicalPoint, checkPoint } from '@tailrun/pricing';
import { temporaryFolder } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { goldenHashes } from './hashes';
import stored from './hashes.json';
import released from './points-1.0.0.json';
import { storeHashes } from './store';

it('gives the same bits as when the hashes were stored', () => {
  const advice =
    'Stored runs are reused and replayed, so if a released estimate must change, raise ENGINE_VERSION. Then `npm run golden`';
  expect(goldenHashes(), advice).toEqual(stored);
});

describe('storing hashes', () => {
  function fileWith(golden) {
    const file = join(temporaryFolder(), 'hashes.json');
    writeFileSync(file, JSON.stringify(golden));
    return { file, read: () => JSON.parse(readFileSync(file, 'utf8')) };
  }
  const before = { engine: '1', hashes: { call: 'a', put: 'b' } };

  it.each([
    ['change', { call: 'a', put: 'c' }],
    ['drop', { call: 'a' }],
  ])('refuses to %s one of a released engine', (_, hashes) => {
    const { file, read } = fileWith(before);
    expect(() => storeHashes(file, { engine: '1', hashes })).toThrow(/released in 1\.0\.0[^]*\nput$/);
    expect(read()).toEqual(before);
  });

  it.each([
    ['adds to a released engine', { engine: '1', hashes: { ...before.hashes, digital: 'd' } }, []],
    ['changes those of an engine that is not released', { engine: 'next', hashes: { call: 'a', put: 'c' } }, ['put']],
  ])('%s', (_, found, changed) => {
    const { file, read } = fileWith(before);
    expect(storeHashes(file, found)).toEqual(changed);
    expect(read()).toEqual(found);
  });
});

it('keeps the canonical form, and so the key and the seeds, of every kind of point that 1.0.0 stored', () => {
  for (const { point, canonical } of released) {
    expect(canonicalPoint(point)).toBe(canonical);
    expect(canonicalPoint(checkPoint(point).point)).toBe(canonical);
  }
});
