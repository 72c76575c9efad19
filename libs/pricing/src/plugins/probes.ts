// What a plug-in model does not say of itself, found by trying its step on chosen normals. It is the same in every run.
import { column, Random, withArena } from '@tailrun/kernels';
import { PluginFailure } from '../errors';
import type { Asset } from '../problem/model';
import { lengthOf, sumOfSquares } from '../vectors';
import type { TimeStep } from './own-model';
import { numbers, stepped, timeStepOf, type BoundModel } from './stepper';

/** Of a normal: small beside the curvature of a step, and short of any threshold for a jump. */
const BUMP = 1 / 16;
/**
 * Of a step's log return. Near 0 a spot may move by many times itself, and a bridge on its logarithm would then reach
 * any height.
 */
const MAX_STEP_VARIANCE = 1;
/** The pilot's paths have this many steps, and this many drivers between them. */
const PILOT = { steps: 32, drivers: 32, seed: 1 };

/** By asset and driver: the derivative of the step's log return by the normal, where all are 0. */
function sensitivities(model: BoundModel, state: readonly number[], over: TimeStep): number[][] {
  const normals = numbers(model.drivers).fill(0);
  const centre = stepped(model, state, normals, over);
  const bumped = normals.map((_, driver) => stepped(model, state, normals.with(driver, BUMP), over));
  return model.market.quotes.map((_, asset) => {
    const level = Math.max(state[asset], centre[asset]);
    return bumped.map((moved) => (level > 0 ? (moved[asset] - centre[asset]) / (BUMP * level) : 0));
  });
}

/** That of the first asset's log return over a step from this state, without its jumps. */
export function stepVariance(model: BoundModel, state: readonly number[], over: TimeStep): number {
  return Math.min(sumOfSquares(sensitivities(model, state, over)[0]), MAX_STEP_VARIANCE);
}

/** Calls `visit` before each step of a few paths. A step that fails ends its path: a run will report that, with its seed. */
function followPilot(model: BoundModel, visit: (state: readonly number[], over: TimeStep, step: number) => void): void {
  const dt = model.market.horizon / PILOT.steps;
  if (dt === 0) return;
  withArena(() => {
    const [random, normals] = [new Random(PILOT.seed), column(model.drivers)];
    for (let path = 0; path < PILOT.drivers / model.drivers; path++) {
      let state = model.initialState;
      try {
        for (let step = 0; step < PILOT.steps && state[0] > 0; step++) {
          const over = timeStepOf(model.market, step * dt, dt);
          visit(state, over, step);
          random.normals(model.drivers, normals);
          state = stepped(model, state, [...normals], over);
        }
      } catch (error) {
        if (!(error instanceof PluginFailure)) throw error;
      }
    }
  });
}

/** For each asset. Steps weigh as much as their spot, since the log return of one that is nearly 0 says little. */
export function closestBlackScholes(model: BoundModel): Pick<Asset, 'volatility' | 'loadings'>[] {
  const sums = model.market.quotes.map(() => ({ years: 0, variance: 0, slopes: numbers(model.drivers).fill(0) }));
  followPilot(model, (state, over) => {
    for (const [asset, slopes] of sensitivities(model, state, over).entries()) {
      const [sum, weight] = [sums[asset], Math.min(state[asset] / model.initialState[asset], 1)];
      sum.years += weight * over.dt;
      sum.variance += weight * Math.min(sumOfSquares(slopes), MAX_STEP_VARIANCE);
      for (const [driver, slope] of slopes.entries()) sum.slopes[driver] += weight * slope;
    }
  });
  return sums.map(({ years, variance, slopes }) => {
    const length = lengthOf(slopes);
    return {
      volatility: years > 0 ? Math.sqrt(variance / years) : 0,
      loadings: length > 0 && length < Infinity ? slopes.map((slope) => slope / length) : [1],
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
  const { dt, normal } = SHORT_STEP;
  const zeros = numbers(model.drivers).fill(0);
  // The others are not 0, since one may give the size of the jump that this one draws.
  const trials = zeros.flatMap((_, driver) => [normal, -normal].map((far) => zeros.map(() => 1).with(driver, far)));

  function moveOf(state: readonly number[], time: number, normals: number[], scale: number): number[] {
    const over = timeStepOf(model.market, time, scale * scale * dt);
    const centre = stepped(model, state, zeros, over);
    const scaled = normals.map((value) => value / scale);
    return stepped(model, state, scaled, over).map((value, i) => value - centre[i]);
  }

  let agree = true;
  followPilot(model, (state, { time }, step) => {
    if (step % (PILOT.steps / 2) !== 0) return;
    agree &&= trials.every((normals) => {
      const [short, long] = [1, normal].map((scale) => moveOf(state, time, normals, scale));
      const allowed = (i: number): number =>
        AGREEMENT.ofMove * Math.abs(long[i]) + AGREEMENT.ofState * Math.max(Math.abs(state[i]), 1);
      return !short.some((move, i) => Math.abs(move - long[i]) > allowed(i));
    });
  });
  return agree;
}
