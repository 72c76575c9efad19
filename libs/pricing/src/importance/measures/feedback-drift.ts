// What drift-is, dynamic-is and universal-is share: independent paths under a drift, weighted by Girsanov's formula.
import { column, columns, simd, type Column, type Random } from '@tailrun/kernels';
import { BLOCK_SIZE, inBlocks } from '../../problem/block';
import type { Noise, Problem } from '../../problem/problem';
import { independentNormals } from '../../sampling/noise';
import { Tally } from '../../sampling/tally';

/** A drift that depends on the state is held for a step at a time, so it needs steps even where the model does not. */
export const STEERING_STEPS = 50;

/**
 * Writes the mean of each path's next normal, for each of the model's drivers. A driver's position is the sum of its
 * normals so far, which is its Brownian motion in units of √dt.
 */
export type Steering = (count: number, step: number, positions: readonly Column[], shifts: readonly Column[]) => void;

export function sampleSteered(problem: Problem, samples: number, random: Random, steer: Steering): Tally {
  const block = problem.createBlock();
  const positions = columns(problem.dynamics.drivers, BLOCK_SIZE);
  const shifts = columns(problem.dynamics.drivers, BLOCK_SIZE);
  const [logWeights, weights] = [column(BLOCK_SIZE), column(BLOCK_SIZE)];
  const plain = independentNormals(random);

  const steered: Noise = {
    fill({ count, normals }, step) {
      plain.fill(block, step);
      steer(count, step.index, positions, shifts);
      for (let driver = 0; driver < shifts.length; driver++) {
        simd.steerNormals(count, normals[driver], positions[driver], logWeights, shifts[driver]);
      }
    },
  };

  const tally = new Tally();
  inBlocks(samples, (count) => {
    for (const start of [logWeights, ...positions]) simd.fill(count, start, 0);
    problem.simulate(block, count, steered);
    problem.settle(block);
    simd.exponentials(count, weights, logWeights);
    tally.add(block, weights);
  });
  return tally;
}

/** The same shift of each driver's normals on every path and step. */
export function constantSteering(perStep: readonly number[]): Steering {
  return (count, step, _positions, shifts) => {
    if (step === 0) shifts.forEach((shift, driver) => simd.fill(count, shift, perStep[driver]));
  };
}
