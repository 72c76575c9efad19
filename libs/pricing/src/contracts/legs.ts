// A contract of two legs, of which a path pays one at most, such as a barrier option and its rebate.
import { simd } from '@tailrun/kernels';
import { skewedBridge } from '../capabilities/conditioning';
import type { Block } from '../problem/block';
import type { Monitor } from '../problem/contract';
import type { ContractFields } from './definition';

/** The legs must have the same dates. It offers nothing of theirs: a path that one leg has lost, the other may pay. */
export function sumOfLegs(first: ContractFields, second: ContractFields): ContractFields {
  return {
    maturity: first.maturity,
    monitoring: first.monitoring,
    breaks: [...(first.breaks ?? []), ...(second.breaks ?? [])],
    bridged: first.bridged,
    unbounded: first.unbounded !== false || second.unbounded !== false,
    severalRegions: true,
    legs: [first, second],
    monitor: (grid, crossings) => bothMonitors(first.monitor(grid, crossings), second.monitor(grid, crossings)),
  };
}

/**
 * Its state is the first's, the second's, and two columns in which the second settles. They share the contract's
 * normals, and so agree on each touch.
 */
function bothMonitors(first: Monitor, second: Monitor): Monitor {
  const [start, end] = [first.initialState.length, first.initialState.length + second.initialState.length];

  function secondsView(block: Block): Block {
    const { contractState } = block;
    const [payoff, paying] = contractState.slice(end);
    return { ...block, contractState: contractState.slice(start, end), payoff, paying };
  }

  return {
    drivers: Math.max(first.drivers, second.drivers),
    initialState: [...first.initialState, ...second.initialState, 0, 0],
    observe(block, step) {
      first.observe(block, step);
      second.observe(secondsView(block), step);
    },
    settle(block) {
      const view = secondsView(block);
      first.settle(block);
      second.settle(view);
      simd.addScaled(block.count, block.payoff, view.payoff, 1);
      simd.addScaled(block.count, block.paying, view.paying, 1);
    },
    shortfall(block, out) {
      const view = secondsView(block);
      first.shortfall(block, out);
      second.shortfall(view, view.paying);
      simd.minimum(block.count, out, out, view.paying);
    },
    offers: [skewedBridge.offer(skewedBridge.among(first.offers))],
  };
}
