import { ENGINE_VERSION } from '@tailrun/pricing';
import { expect, it } from 'vitest';
import { estimatorTypes } from '../support/catalogue';
import { goldenHashes } from './hashes';
import stored from './hashes.json';
import { specialPoints } from './rare';

it('has a hash for every estimator and special point', () => {
  const names = estimatorTypes.flatMap((type) => [`estimator ${type}`, `estimator ${type}, rare events`]);
  const missing = [...names, ...Object.keys(specialPoints)].filter((name) => !stored.hashes[name]);
  expect(missing, 'Add them with `npm run golden`').toEqual([]);
});

it('gives the same bits as when the hashes were stored', () => {
  const advice =
    'Stored runs are reused and replayed, so if a released estimate must change, raise ENGINE_VERSION. Then `npm run golden`';
  expect({ engine: ENGINE_VERSION, hashes: goldenHashes() }, advice).toEqual(stored);
});
