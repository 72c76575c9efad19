import { log, perArena, simd } from '@tailrun/kernels';
import { chanceBeyond, gaussianStep, risingStep } from '../../capabilities/conditioning';
import type { Block } from '../../problem/block';
import type { Step } from '../../problem/grid';
import type { Quote } from '../../problem/market';
import type { Model } from '../../problem/model';
import type { Vector } from '../../vectors';
import { CELLS, StepTables, type LocalVariance, type Stretch } from './step-table';

/** Steps share a table over at most these parts of the horizon and of the time so far. */
const SHARING = { ofHorizon: 1 / 32, ofTime: 1 / 16 };

export function localDynamics(surface: LocalVariance, { spot, carry }: Quote, horizon: number): Model['dynamics'] {
  const tablesOf = perArena(() => new StepTables(surface, horizon));

  return (grid, scheme) => {
    const lawsOf = perArena(() =>
      stretchesOf(grid.steps, surface.times, horizon).map((stretch, index) => {
        const { start, end, dt } = grid.steps[index];
        return {
          table: tablesOf().tableOf(stretch, scheme),
          width: tablesOf().width,
          logForward: log(surface.forward(start) / spot),
          drift: carry(start, end) * dt,
        };
      }),
    );

    /** `share` weighs the normal: 1, or 0 to stop at the mean. */
    function move({ count, logReturns, normals, stepVariance }: Block, step: Step, share: number): void {
      const { table, width, logForward, drift } = lawsOf()[step.index];
      simd.stepLocalVolatility(
        count,
        logReturns[0],
        normals[0],
        share,
        stepVariance,
        drift,
        table,
        logForward,
        width,
        CELLS,
      );
    }

    const gaussian = gaussianStep.offer((block, step, deviation) => {
      move(block, step, 0);
      simd.squareRoots(block.count, deviation, block.stepVariance);
    });
    const quadratic = [
      chanceBeyond.offer(({ count, logReturns: [x], normals: [z] }, step, out, { level, side }, unknown) => {
        const { table, width, logForward, drift } = lawsOf()[step.index];
        simd.localVolatilityChance(count, out, x, z, unknown, level - drift, side, table, logForward, width, CELLS);
      }),
      risingStep.offer(({ count, logReturns: [x] }, step, out, level) => {
        const { table, width, logForward, drift } = lawsOf()[step.index];
        simd.localVolatilityCrossing(count, out, x, level - drift, table, logForward, width, CELLS);
      }),
    ];
    const offers = scheme === 'euler' ? [gaussian] : quadratic;
    return { drivers: 1, initialState: [], step: (block, step) => move(block, step, 1), offers };
  };
}

/** By step. On a fine grid neighbours share a stretch, which bounds the time and the memory that tables take. */
function stretchesOf(steps: readonly Step[], knots: Vector, horizon: number): Stretch[] {
  let stretch: Stretch = { start: 0, end: 0, dt: 0 };
  let limit = 0;
  return steps.map(({ start, end, dt }) => {
    if (end > limit || Math.abs(dt - stretch.dt) > 1e-9 * dt) {
      stretch = { start, end, dt };
      const nextKnot = knots.find((knot) => knot > start) ?? Infinity;
      limit = Math.min(start + SHARING.ofHorizon * horizon, start * (1 + SHARING.ofTime), nextKnot);
    }
    stretch.end = end;
    return stretch;
  });
}
