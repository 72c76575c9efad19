import { planExperiment } from '@tailrun/experiment';
import { tinySweep } from '@tailrun/testing';
import { expect, test } from 'vitest';
import { planUpload } from '../src/experiments/upload';

test.each([3, 250, 601])('a submission of %i points is packed, and gives back those of its plan', async (count) => {
  const sweep = tinySweep({ sweep: { 'model.rate': [0.05, 0.05], 'contract.strike': { from: 80, to: 120, count } } });
  const { points, ...packed } = await planUpload({ body: Buffer.from(JSON.stringify(sweep)) }, {});
  const plan = planExperiment(sweep);
  expect(points.length).toBe(count);
  expect({ ...packed, points: [...points] }).toEqual(plan);
});
