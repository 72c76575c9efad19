import type { Random } from '@tailrun/kernels';
import { inBlocks } from '../problem/block';
import type { Noise, Problem } from '../problem/problem';
import { independentNormals } from './noise';
import { Tally } from './tally';

/** Adds about `paths` settled paths, driven by `source`, to the tally. */
export type DrawPaths = (paths: number, source: Noise, tally: Tally) => void;

/** Paths of the model itself. */
export function plainPaths(problem: Problem): DrawPaths {
  const block = problem.createBlock();
  return (paths, source, tally) =>
    inBlocks(paths, (count) => {
      problem.simulate(block, count, source);
      problem.settle(block);
      tally.add(block);
    });
}

export function drawIndependent(paths: number, random: Random, draw: DrawPaths): Tally {
  const tally = new Tally();
  draw(paths, independentNormals(random), tally);
  return tally;
}
