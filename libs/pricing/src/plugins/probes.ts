// What a plug-in model does not say of itself, found by trying its step on chosen normals. It is the same in every run.
import { column, columns, Random, simd, withArena, type Column } from '@tailrun/kernels';
import { PluginFailure } from '../errors';
import type { Asset } from '../problem/model';
import { lengthOf, scaled, zeros } from '../vectors';
import type { TimeStep } from './own-model';
import { stepPaths } from './path-loop';
import { sensitivities, writeVariances } from './step-variance';
import { timeStepOf, type BoundModel } from './bound-model';

/** Its paths have this many drivers between them, since each costs a trial step. */
const PILOT = { steps: 32, drivers: 64, seed: 1 };

type Visit = (count: number, state: readonly Column[], over: TimeStep, step: number) => void;

/** Calls `visit` before each step of a few paths. A step that fails ends them: a run will report that, with its seed. */
function followPilot(model: BoundModel, visit: Visit): void {
  const dt = model.market.horizon / PILOT.steps;
  const count = Math.ceil(PILOT.drivers / model.drivers);
  try {
    withArena(() => {
      const [random, normals] = [new Random(PILOT.seed), columns(model.drivers, count)];
      const state = model.initialState.map((value) => column(count).fill(value));
      for (let step = 0; step < PILOT.steps && dt > 0; step++) {
        const over = timeStepOf(model.market, step * dt, dt);
        withArena(() => visit(count, state, over, step));
        for (const normal of normals) random.normals(count, normal);
        stepPaths(model, count, state, state, normals, over);
      }
    });
  } catch (error) {
    if (!(error instanceof PluginFailure)) throw error;
  }
}

/** For each asset. A spot that has fallen weighs less, since the log return of one that is nearly 0 says little. */
export function closestBlackScholes(model: BoundModel): Pick<Asset, 'volatility' | 'loadings'>[] {
  const sums = model.market.quotes.map(() => ({ years: 0, variance: 0, slopes: [...zeros(model.drivers)] }));
  followPilot(model, (count, state, over) => {
    const [weights, variances] = columns(2, count);
    for (const [asset, slopes] of sensitivities(model, count, state, over).entries()) {
      const sum = sums[asset];
      simd.affine(count, weights, state[asset], 1 / model.initialState[asset], 0);
      simd.atMost(count, weights, weights, 1);
      writeVariances(count, variances, slopes);
      sum.years += simd.sum(count, weights) * over.dt;
      sum.variance += simd.dot(count, weights, variances);
      for (const [driver, slope] of slopes.entries()) sum.slopes[driver] += simd.dot(count, weights, slope);
    }
  });
  return sums.map(({ years, variance, slopes }) => {
    const length = lengthOf(slopes);
    return {
      volatility: years > 0 ? Math.sqrt(variance / years) : 0,
      loadings: length > 0 && length < Infinity ? scaled(slopes, 1 / length) : [1],
    };
  });
}

/** A step so short that terms in dt vanish beside those in √dt, and a normal so far out that it still draws a jump. */
const SHORT_STEP = { dt: 1e-10, normal: 8 };
/** How far two such steps may differ: as a share of their move, and of the state. */
const AGREEMENT = { ofMove: 0.05, ofState: 1e-6 };

/**
 * Whether √dt × each normal is the increment of a Brownian motion, so that a coarse step can follow the sum of fine
 * ones. A short step then depends on the two only through that product, as a jump or a coin toss does not.
 */
export function hasBrownianDrivers(model: BoundModel): boolean {
  let agree = true;
  followPilot(model, (_, paths, { time }, step) => {
    if (step % (PILOT.steps / 2) !== 0) return;
    const state = paths.map((values) => values[0]);
    const [short, long] = [1, SHORT_STEP.normal].map((scale) => trialMoves(model, state, time, scale));
    const slack = state.map((value) => AGREEMENT.ofState * Math.max(Math.abs(value), 1));
    const differs = (moves: number[], k: number): boolean =>
      moves.some((move, i) => Math.abs(move - short[k][i]) > AGREEMENT.ofMove * Math.abs(move) + slack[k]);
    agree &&= !long.some(differs);
  });
  return agree;
}

/**
 * By number of the state and trial: what the normals add to a short step, made `scale`² times as long on normals that
 * are `scale` times as small. Each trial has one normal far out. The others are not 0, since one may size a jump.
 */
function trialMoves(model: BoundModel, state: readonly number[], time: number, scale: number): number[][] {
  const trials = 2 * model.drivers;
  const moved = state.map((value) => column(trials + 1).fill(value));
  const normals = columns(model.drivers, trials + 1);
  for (const [driver, values] of normals.entries()) {
    values.fill(1 / scale, 0, trials).set([SHORT_STEP.normal / scale, -SHORT_STEP.normal / scale], 2 * driver);
  }
  stepPaths(model, trials + 1, moved, moved, normals, timeStepOf(model.market, time, scale * scale * SHORT_STEP.dt));
  return moved.map((values) => [...values].map((value) => value - values[trials]));
}
