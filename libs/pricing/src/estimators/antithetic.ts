// Antithetic variates (Hammersley and Morton 1956): each path has a twin on the negated normals.
import { simd } from '@tailrun/kernels';
import { z } from 'zod';
import * as field from '../fields';
import { BLOCK_SIZE, blocksOf } from '../problem/block';
import { independentNormals } from '../sampling/noise';
import { Tally } from '../sampling/tally';
import { defineEstimator } from './definition';

export const antithetic = defineEstimator({
  schema: z.strictObject({ type: z.literal('antithetic'), samples: field.samples(100_000, 4) }),
  roughCost: ({ samples }, problem) => samples * problem.steps,

  run(problem, { samples }, random) {
    const pairs = Math.ceil(samples / 2);
    const block = problem.createBlock(Math.min(pairs, BLOCK_SIZE));
    const twins = problem.createBlock(Math.min(pairs, BLOCK_SIZE));
    const normals = independentNormals(random);
    const tally = new Tally();

    for (const { count } of blocksOf(pairs)) {
      problem.start(block, count);
      problem.start(twins, count);
      for (const step of problem.grid.steps) {
        normals.fill(block, step);
        for (let i = 0; i < problem.drivers; i++) simd.affine(count, twins.normals[i], block.normals[i], -1, 0);
        problem.advance(block, step);
        problem.advance(twins, step);
      }
      problem.settle(block);
      problem.settle(twins);

      // Twins depend on each other, so the independent sample is the mean of a pair.
      simd.combine(count, block.payoff, block.payoff, 0.5, twins.payoff, 0.5);
      simd.combine(count, block.paying, block.paying, 0.5, twins.paying, 0.5);
      tally.add(block);
    }
    return tally.outcome();
  },
});
