// Where the spot's tail is so heavy that a payoff's variance is infinite, no tilt that a pilot can fit is safe. With the
// spot as the numeraire the payoff is bounded: E[f] = E*[f ÷ Mᴛ], where Mₜ = spot ÷ forward at the time t.
import { columns, simd, type Column } from '@tailrun/kernels';
import { finalTerms, type FinalTerms, type Term } from '../capabilities/conditioning';
import { dropsSoFar } from '../capabilities/dividends';
import { boundedByFinalSpot, relativeVolatility, shareMeasure } from '../capabilities/tilting';
import type { Block } from '../problem/block';
import type { Contract, Monitor } from '../problem/contract';
import type { Grid, Step } from '../problem/grid';
import { growth } from '../problem/market';
import type { Dynamics, Model, Scheme } from '../problem/model';
import type { Problem } from '../problem/problem';

/** The share measure takes some spots beyond any double. From e to this power on, payoff ÷ spot no longer changes. */
const MAX_LOG_RETURN = 200;
const MAX_ADDED_STEPS = 4096;

export function hasInfiniteVariance({ model, contract }: Problem): boolean {
  return contract.unbounded && !model.hasMoment(2);
}

/** The same price as the mean of a bounded payoff, where the model's own measure would give it too heavy a tail. */
export function withBoundedPayoff(problem: Problem): Problem {
  const { model, contract } = problem;
  const isFinal = problem.find(boundedByFinalSpot) !== undefined;
  // An error bar rests on a sample variance, which needs a fourth moment. Stopping costs too much to be worth that.
  const share = contract.unbounded && !model.hasMoment(isFinal ? 4 : 2) ? problem.find(shareMeasure)?.() : undefined;
  if (!share) return problem;
  const steps = problem.steps * Math.ceil(Math.min(share.fewestSteps, MAX_ADDED_STEPS) / problem.steps);
  const [measured, weights] = isFinal ? [share, AT_MATURITY] : [stopped(model, share), AT_ANY_TIME];
  return problem.replacing({ model: measured, contract: perNumeraire(contract, model, weights) }, { steps });
}

/** The numeraire is N = today·1 + spread·(the mean of Mₜ over time) + atMaturity·Mᴛ. The weights sum to 1. */
interface Weights {
  today: number;
  spread: number;
  atMaturity: number;
}
const AT_MATURITY: Weights = { today: 0, spread: 0, atMaturity: 1 };
/** It bounds whatever grows no faster than the highest spot so far, such as an average or an extremum. */
const AT_ANY_TIME: Weights = { today: 1 / 3, spread: 1 / 3, atMaturity: 1 / 3 };

/** The contract that pays f ÷ N. One more column of its state holds N. */
function perNumeraire(contract: Contract, { assets: [{ carry }] }: Model, weights: Weights): Contract {
  function monitorOn(inner: Monitor, { maturity }: Grid): Monitor {
    const numeraireOf = ({ contractState }: Block): Column => contractState[inner.initialState.length];
    function addSpot(block: Block, weight: number, time: number): void {
      const [logReturn] = block.logReturns;
      simd.atMost(block.count, logReturn, logReturn, MAX_LOG_RETURN);
      simd.addExponentials(block.count, numeraireOf(block), reinvested(inner, block), weight / growth(carry, 0, time));
    }
    const terms = weights === AT_MATURITY ? finalTerms.among(inner.offers) : undefined;
    return {
      ...inner,
      initialState: [...inner.initialState, weights.today],
      // The first offer of a capability is the one that counts.
      offers: [finalTerms.offer(terms && perSpot(terms, growth(carry, 0, maturity))), ...inner.offers],
      observe(block, step) {
        if (weights.spread > 0) addSpot(block, (weights.spread * step.dt) / maturity, step.end);
        inner.observe(block, step);
      },
      settle(block) {
        const { count, payoff, paying, scratch } = block;
        addSpot(block, weights.atMaturity, maturity);
        inner.settle(block);
        simd.atLeast(count, scratch[0], numeraireOf(block), 1e-300);
        simd.reciprocals(count, scratch[0], scratch[0], 1);
        for (const values of [payoff, paying]) simd.multiply(count, values, values, scratch[0]);
      },
    };
  }
  return {
    ...contract,
    unbounded: false,
    monitor: (grid, crossings) => monitorOn(contract.monitor(grid, crossings), grid),
  };
}

/** The log return of a holding that buys more of the asset with each cash dividend. That is what makes a martingale. */
function reinvested(monitor: Monitor, block: Block): Column {
  const { count, logReturns, scratch } = block;
  const drops = dropsSoFar.among(monitor.offers)?.(block);
  if (!drops) return logReturns[0];
  simd.combine(count, scratch[0], logReturns[0], 1, drops, 1);
  return scratch[0];
}

/** The terms divided by Mᴛ = exp(the log return) ÷ the forward's growth. */
function perSpot(terms: FinalTerms, forwardGrowth: number): FinalTerms {
  const divided = ({ amount, power }: Term): Term => ({ amount: amount * forwardGrowth, power: power - 1 });
  return { ...terms, payoff: terms.payoff.map(divided), paying: terms.paying.map(divided) };
}

/**
 * The measure with the density N of `AT_ANY_TIME`: a path follows the share measure up to a random time, and the model
 * after it. One more driver draws that time, as a uniform that stays in the last column of the state.
 */
function stopped(model: Model, share: Model): Model {
  function dynamics(grid: Grid, scheme: Scheme): Dynamics {
    const [own, shared] = [model.dynamics(grid, scheme), share.dynamics(grid, scheme)];
    const spare = new WeakMap<Block, Column[]>();

    function step(block: Block, step: Step): void {
      const { count, modelState, normals } = block;
      const uniform = modelState[modelState.length - 1];
      if (step.index === 0) simd.normalCdfs(count, uniform, normals[own.drivers]);
      const moved = [...block.logReturns, ...modelState.slice(0, -1), block.stepVariance];
      if (!spare.has(block)) spare.set(block, columns(moved.length + 1, uniform.length));
      const [isStopped, ...copies] = spare.get(block) as Column[];
      moved.forEach((values, i) => simd.copy(count, copies[i], values));
      own.step(
        { ...block, logReturns: [copies[0]], modelState: copies.slice(1, -1), stepVariance: copies[moved.length - 1] },
        step,
      );
      shared.step(block, step);
      const weightAhead = AT_ANY_TIME.atMaturity + AT_ANY_TIME.spread * (1 - step.start / grid.maturity);
      simd.affine(count, isStopped, uniform, 1, -weightAhead);
      moved.forEach((values, i) => simd.where(count, values, isStopped, copies[i], values));
    }

    const offers = [relativeVolatility.offer(relativeVolatility.among(shared.offers))];
    return { drivers: own.drivers + 1, initialState: [...own.initialState, 0], step, offers };
  }
  return { ...share, jumps: true, dynamics };
}
