// How particles take a step given that it ends inside the corridor. Either way, something Gaussian must fall between
// two bounds: the log return itself, or the step's normal.
import { column, simd, type Column } from '@tailrun/kernels';
import { gaussianStep, risingStep, type NormalAtLevel } from '../../capabilities/conditioning';
import type { Block } from '../../problem/block';
import type { Interval } from '../../problem/contract';
import type { Step } from '../../problem/grid';
import type { Problem } from '../../problem/problem';

export interface InsideStep {
  /** The Gaussian's mean, and then the value that was drawn for it. */
  value: Column;
  /** What a particle must carry beside its state and the Gaussian's standard deviation. */
  carried: Column[];
  /** Writes the mean and the standard deviation, and returns the Gaussian's bounds. */
  begin(step: Step, bounds: Interval): Interval;
  /** Moves the particles by the values drawn. */
  end(step: Step): void;
}

export function insideStep(problem: Problem, block: Block, spread: Column): InsideStep {
  const normalAt = problem.find(risingStep);
  if (normalAt) return byNormal(problem, block, spread, normalAt);
  const stepToMean = problem.get(gaussianStep);
  return {
    value: block.logReturns[0],
    carried: [],
    begin(step, bounds) {
      stepToMean(block, step, spread);
      return bounds;
    },
    end() {},
  };
}

/** Each particle's normal is scaled and shifted so that its bounds are 0 and 1. */
function byNormal({ dynamics }: Problem, block: Block, spread: Column, normalAt: NormalAtLevel): InsideStep {
  const [value, lowest, width] = [0, 1, 2].map(() => column(spread.length));
  return {
    value,
    carried: [value, lowest, width],
    begin(step, { lower, upper }) {
      const { count } = block;
      normalAt(block, step, lowest, lower);
      normalAt(block, step, width, upper);
      simd.addScaled(count, width, lowest, -1);
      simd.atLeast(count, width, width, 1e-9);
      simd.reciprocals(count, spread, width, 1);
      simd.multiply(count, value, lowest, spread);
      simd.affine(count, value, value, -1, 0);
      return { lower: 0, upper: 1 };
    },
    end(step) {
      const [normal] = block.normals;
      simd.copy(block.count, normal, lowest);
      simd.addProduct(block.count, normal, value, width);
      dynamics.step(block, step);
    },
  };
}
