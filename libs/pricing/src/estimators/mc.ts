// Plain Monte Carlo: the mean payoff of independent paths.
import { z } from 'zod';
import * as field from '../fields';
import { BLOCK_SIZE, inBlocks } from '../problem/block';
import { independentNormals } from '../sampling/independent-normals';
import { Tally } from '../sampling/tally';
import { defineEstimator } from './definition';

export const mc = defineEstimator({
  schema: z.strictObject({ type: z.literal('mc'), samples: field.samples(100_000) }),
  roughCost: ({ samples }, problem) => samples * problem.steps,

  run(problem, { samples }, random) {
    const block = problem.createBlock(Math.min(samples, BLOCK_SIZE));
    const normals = independentNormals(random);
    const tally = new Tally();
    inBlocks(samples, (count) => {
      problem.simulate(block, count, normals);
      problem.settle(block);
      tally.add(block);
    });
    return tally.outcome();
  },
});
