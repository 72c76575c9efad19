// Problems that are derived from a loss, so that the tools that find paying paths find large losses.
import { simd, type Column } from '@tailrun/kernels';
import { runningShortfall, scores } from '../capabilities/scores';
import { boundedByFinalSpot, firstPassage } from '../capabilities/tilting';
import type { Block } from '../problem/block';
import type { Contract, Monitor } from '../problem/contract';
import { stepAndObserve } from '../problem/fused-step';
import type { Grid } from '../problem/grid';
import type { Problem } from '../problem/problem';
import type { Loss } from './loss';

/**
 * A path's severity is its loss. Among the paths that pay nothing it is minus their shortfall times this, which ranks
 * them by how near they are to paying and keeps them all between the gains and the losses.
 */
const TIE_BREAK = 1e-100;

export function isUnpaid(severity: number): boolean {
  return severity < 0 && severity > -Math.sqrt(TIE_BREAK);
}

/** What a derived contract makes of settled paths. Each turns a column of losses or severities into its own values. */
export interface Derivation extends Partial<Pick<Contract, 'unbounded' | 'severalRegions'>> {
  /** Whether the contract's own ways to rank unfinished paths lead to what the derived one pays. */
  keepsScores?: boolean;
  settle?(block: Block): void;
  shortfall?(count: number, severities: Column, losses: Column): void;
}

/**
 * As it stands, the problem whose payoff is the loss, whose `paying` is 1, and whose shortfall is minus the severity.
 * Barriers are touched or not, since a payoff weighted by the chance of a touch has the right mean but another tail.
 */
export function deriveProblem({ problem, sign }: Loss, derivation: Derivation = {}): Problem {
  const { model, contract, discount } = problem;
  const { unbounded = false, severalRegions = contract.severalRegions } = derivation;
  const kept: object[] = [firstPassage, stepAndObserve, ...(derivation.keepsScores ? [scores, runningShortfall] : [])];

  function monitor(grid: Grid): Monitor {
    const inner = contract.monitor(grid, 'sampled');
    const lossesIn = (block: Block): Column => block.contractState[inner.initialState.length];
    return {
      drivers: inner.drivers,
      initialState: [...inner.initialState, 0],
      observe: inner.observe,
      settle(block) {
        inner.settle(block);
        simd.affine(block.count, block.payoff, block.payoff, sign * discount, 0);
        simd.copy(block.count, lossesIn(block), block.payoff);
        simd.fill(block.count, block.paying, 1);
        derivation.settle?.(block);
      },
      shortfall(block, out) {
        const losses = lossesIn(block);
        inner.shortfall({ ...block, payoff: losses }, out);
        for (let i = 0; i < block.count; i++) out[i] = losses[i] === 0 ? -TIE_BREAK * (out[i] + 1e-30) : losses[i];
        if (derivation.shortfall) derivation.shortfall(block.count, out, losses);
        else simd.affine(block.count, out, out, -1, 0);
      },
      offers: inner.offers.filter(([capability]) => kept.includes(capability)),
    };
  }

  const offers = contract.offers.filter(([capability]) => capability === boundedByFinalSpot);
  // The loss has the discount and the notional in it already.
  const undiscounted = { ...model, rate: () => 0 };
  const derived = { ...contract, notional: 1, legs: [], unbounded, severalRegions, offers, monitor };
  return problem.replacing({ model: undiscounted, contract: derived }, { crossings: 'sampled' });
}

/** Where a derived problem, and any that is derived from it in turn, keeps the losses of a settled block. */
export function lossColumnOf(derived: Problem): (block: Block) => Column {
  const index = derived.monitor.initialState.length - 1;
  return ({ contractState }) => contractState[index];
}
