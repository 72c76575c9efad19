// A drift that depends on where each path is, weighted by Girsanov's formula. Time runs from 0 to 1 here, and a
// driver's position is its Brownian motion in standard deviations at maturity: W(t) ÷ √T.
import { column, columns, simd, type Column } from '@tailrun/kernels';
import { BLOCK_SIZE } from '../../problem/block';
import type { Problem } from '../../problem/problem';
import type { Measure, Proposal } from '../../sampling/measure';
import type { Vector } from '../../vectors';

/** Such a drift is held for a step at a time, so it needs steps even where the model does not. */
export const FEEDBACK_STEPS = 50;

/** Writes each path's drift over the coming step, for each of the model's drivers. */
export type Feedback = (count: number, time: number, positions: readonly Column[], drifts: readonly Column[]) => void;

export function constantDrift(values: Vector): Feedback {
  return (count, time, _positions, drifts) => {
    if (time === 0) drifts.forEach((drift, driver) => simd.fill(count, drift, values[driver]));
  };
}

export function feedbackDrift(feedback: Feedback): Proposal {
  const family = { crossings: 'weighted', on: (problem: Problem) => measureOf(problem, feedback) } as const;
  return { family, mixture: [{ parameters: [], share: 1 }] };
}

/** It has no parameters, and its one statistic is log dQ/dP itself. */
function measureOf({ dynamics, grid: { maturity } }: Problem, feedback: Feedback): Measure {
  const [positions, drifts] = [columns(dynamics.drivers, BLOCK_SIZE), columns(dynamics.drivers, BLOCK_SIZE)];
  const logRatio = column(BLOCK_SIZE);
  return {
    parameters: [],
    statistics: [logRatio],
    state: positions,
    logDensity: () => ({ constant: 0, slopes: [1] }),
    step(block, step) {
      const { count, normals } = block;
      const scale = Math.sqrt(step.dt / maturity);
      feedback(count, step.start / maturity, positions, drifts);
      for (let driver = 0; driver < drifts.length; driver++)
        simd.driftNormals(count, normals[driver], positions[driver], logRatio, drifts[driver], scale);
      dynamics.step(block, step);
    },
  };
}
