// Conditional Monte Carlo. Once only the final spot matters to a contract, the spot's own noise need not be drawn: given
// the other drivers the final log return is Gaussian, and the payoff's mean has a formula (Romano and Touzi 1997; Willard
// 1997). That is so from the start for a European option, and from the touch on for a knock-in.
import { simd, type Column } from '@tailrun/kernels';
import { additiveNoise, finalTerms, gaussianStep, integratedNoise } from '../capabilities/conditioning';
import { brownianDrivers, firstPassage } from '../capabilities/tilting';
import type { Block } from '../problem/block';
import type { Monitor } from '../problem/contract';
import type { Dynamics } from '../problem/model';
import type { Problem } from '../problem/problem';

/**
 * The problem with the same mean and that noise integrated out, or else the problem itself. Its paths have no shortfall.
 * Some other noise must be left on every path. Rare jumps alone would give an error bar of 0 wherever none was drawn.
 */
export function conditioned(problem: Problem): Problem {
  const { model, contract } = problem;
  const sampled = problem.with({ crossings: 'sampled' });
  const waitsForTouch = sampled.find(firstPassage) !== undefined;
  const isPossible = [additiveNoise, gaussianStep, finalTerms].every((capability) => sampled.find<unknown>(capability));
  if (!isPossible || (waitsForTouch ? problem.steps : brownianDrivers(problem).length) === 1) return problem;
  return problem.replacing({
    model: { ...model, dynamics: (grid, scheme) => withoutOwnNoise(model.dynamics(grid, scheme)) },
    contract: { ...contract, monitor: (grid) => withOwnNoise(contract.monitor(grid, 'sampled')) },
  });
}

/** Its step stops at the mean, and leaves the noise's deviation in `block.payoff` for the monitor. */
function withoutOwnNoise(dynamics: Dynamics): Dynamics {
  const stepToMean = gaussianStep.requiredAmong(dynamics.offers);
  return { ...dynamics, step: (block, step) => stepToMean(block, step, block.payoff) };
}

/** It adds the noise to the paths that still need it. Its state ends with the variance left out, and room for two means. */
function withOwnNoise(inner: Monitor): Monitor {
  const terms = finalTerms.requiredAmong(inner.offers);
  const writePassage = firstPassage.among(inner.offers);
  const first = inner.initialState.length;

  function writeMean(block: Block, out: Column, of: 'payoff' | 'paying'): void {
    const { count, logReturns, contractState } = block;
    simd.fill(count, out, 0);
    for (const { amount, power } of terms[of])
      simd.addGaussianTerm(count, out, logReturns[0], contractState[first], amount, power, terms.level, terms.side);
    // The terms of a far strike cancel, to a rounding error of either sign.
    simd.atLeast(count, out, out, 0);
  }

  return {
    ...inner,
    initialState: [...inner.initialState, 0, 0, 0],
    offers: [firstPassage.offer(writePassage), integratedNoise.offer(true)],

    observe(block, step) {
      const { count, payoff: deviation, paying: passed } = block;
      const pending = block.contractState[first];
      if (!writePassage) return simd.addProduct(count, pending, deviation, deviation);
      writePassage(block, passed);
      simd.addOrDeferNoise(count, block.logReturns[0], pending, deviation, block.normals[0], passed);
      inner.observe(block, step);
    },

    settle(block) {
      const { count, payoff, paying, contractState, scratch } = block;
      const [meanPayoff, meanPaying] = writePassage ? contractState.slice(first + 1) : [payoff, paying];
      writeMean(block, meanPayoff, 'payoff');
      writeMean(block, meanPaying, 'paying');
      if (!writePassage) return;
      inner.settle(block);
      writePassage(block, scratch[0]);
      simd.where(count, payoff, scratch[0], meanPayoff, payoff);
      simd.where(count, paying, scratch[0], meanPaying, paying);
    },
  };
}
