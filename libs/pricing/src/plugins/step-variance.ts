// The variance of a plug-in model's step, which a contract that watches the spot between steps needs for its bridges.
import { column, columns, simd, withArena, type Column } from '@tailrun/kernels';
import type { Block } from '../problem/block';
import type { TimeStep } from './own-model';
import { stepPaths } from './path-loop';
import type { BoundModel } from './bound-model';

/** Of a normal: small beside the curvature of a step, and short of any threshold for a jump. */
const BUMP = 1 / 16;
/**
 * Of a step's log return. Near 0 a spot may move by many times itself, and a bridge on its logarithm would then reach
 * any height.
 */
const MAX_STEP_VARIANCE = 1;

/** By asset and driver: the derivative of the step's log return by that normal, where all are 0. In the arena. */
export function sensitivities(model: BoundModel, count: number, state: readonly Column[], over: TimeStep): Column[][] {
  const assets = model.market.quotes.length;
  const [still, bump] = [column(count), column(count).fill(BUMP)];
  const others = columns(state.length - assets, count);

  function spotsAfter(bumpedDriver?: number): Column[] {
    const spots = columns(assets, count);
    const normals = Array.from({ length: model.drivers }, (_, driver) => (driver === bumpedDriver ? bump : still));
    stepPaths(model, count, state, spots.concat(others), normals, over);
    return spots;
  }

  const centre = spotsAfter();
  const bumped = Array.from({ length: model.drivers }, (_, driver) => spotsAfter(driver));
  return centre.map((spots, asset) =>
    bumped.map((moved) => {
      const [slopes, before] = [moved[asset], state[asset]];
      for (let i = 0; i < count; i++) {
        slopes[i] = before[i] > 0 ? (slopes[i] - spots[i]) / (BUMP * Math.max(before[i], spots[i])) : 0;
      }
      return slopes;
    }),
  );
}

/** Writes the variance of a log return with these sensitivities, which leaves out its jumps. */
export function writeVariances(count: number, out: Column, slopes: readonly Column[]): void {
  simd.fill(count, out, 0);
  for (const slope of slopes) simd.addProduct(count, out, slope, slope);
  simd.atMost(count, out, out, MAX_STEP_VARIANCE);
}

export function writeStepVariance(model: BoundModel, block: Block, state: readonly Column[], over: TimeStep): void {
  withArena(() => writeVariances(block.count, block.stepVariance, sensitivities(model, block.count, state, over)[0]));
}
