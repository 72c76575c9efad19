// Monitors for a final payoff that barriers switch on or off.
import { simd, type Column } from '@tailrun/kernels';
import { corridor, finalTerms, skewedBridge, type Corridor } from '../capabilities/conditioning';
import { scores } from '../capabilities/scores';
import { firstPassage } from '../capabilities/tilting';
import type { Block } from '../problem/block';
import type { Crossings, Interval, Monitor } from '../problem/contract';
import { stepAndObserve } from '../problem/fused-step';
import type { Grid, Step } from '../problem/grid';
import { knockInScores, knockOutScores } from './knock-scores';
import { EVERYWHERE, UNREACHABLE, addFinalShortfall, onFinalSpot, overlap, type FinalPayoff } from './payoff';

export interface Barriers {
  /** As log returns: one pair, or one for each of the contract's dates. */
  barriers: Interval[];
  /** Whether one has been touched already. */
  touched: boolean;
  continuous: boolean;
}

export interface Knock extends Barriers {
  kind: 'in' | 'out';
  payoff: FinalPayoff;
}

export function knockMonitor(knock: Knock, grid: Grid, crossings: Crossings): Monitor {
  const monitor = monitorOfKind(knock, grid, crossings);
  const skewed = skewedBridge.offer(knock.continuous ? (block) => allowForSkew(block, knock.barriers[0]) : undefined);
  return { ...monitor, offers: [...monitor.offers, skewed] };
}

function monitorOfKind(knock: Knock, grid: Grid, crossings: Crossings): Monitor {
  if (knock.continuous && crossings === 'weighted') {
    return knock.kind === 'out' ? weightedKnockOut(knock, grid) : weightedKnockIn(knock);
  }
  return knock.kind === 'out' ? knockOut(knock, grid) : knockIn(knock, grid);
}

function barriersAt({ barriers }: Knock, grid: Grid, step: Step): Interval {
  return barriers[grid.comingDate(step, barriers.length)] ?? EVERYWHERE;
}

/** See `skewedBridge`. */
function allowForSkew(block: Block, { lower, upper }: Interval): void {
  const { count, stepStart, logReturns, stepVariance, stepSkew } = block;
  if (stepSkew !== 0) simd.skewVariance(count, stepVariance, stepStart, logReturns[0], stepSkew, lower, upper);
  block.stepSkew = 0;
}

/** Returns the chances that the step just taken touched a barrier and that it did not, in the first two scratch columns. */
function bridgeChances(block: Block, { lower, upper }: Interval): { touches: Column; survives: Column } {
  const { count, stepStart, logReturns, stepVariance } = block;
  const [touches, survives] = block.scratch;
  allowForSkew(block, { lower, upper });
  simd.bridgeChances(count, touches, survives, stepStart, logReturns[0], stepVariance, lower, upper);
  return { touches, survives };
}

const POSITIVE: Interval = { lower: 0, upper: UNREACHABLE };

/** The values that must stay within bounds at this step: the log return, or else the bridge's sampled clearance. */
function watched(knock: Knock, block: Block, barriers: Interval): [Column, Interval] {
  if (!knock.continuous) return [block.logReturns[0], barriers];
  const { count, stepStart, logReturns, stepVariance, normals, scratch } = block;
  const normal = normals[normals.length - 1];
  const { lower, upper } = barriers;
  allowForSkew(block, barriers);
  simd.sampleClearance(count, scratch[0], stepStart, logReturns[0], stepVariance, normal, lower, upper);
  return [scratch[0], POSITIVE];
}

function settleWeighted(block: Block, payoff: FinalPayoff, weight: Column): void {
  payoff.settle(block);
  simd.multiply(block.count, block.payoff, block.payoff, weight);
  simd.multiply(block.count, block.paying, block.paying, weight);
}

/** Settles the paths whose `distance` is not positive. */
function settleWhereReached(block: Block, payoff: FinalPayoff, distance: Column): void {
  const [reached] = block.scratch;
  simd.exceeds(block.count, reached, distance, 0);
  simd.affine(block.count, reached, reached, -1, 1);
  settleWeighted(block, payoff, reached);
}

function corridorOf(knock: Knock, grid: Grid, survival: Corridor['survival']): Corridor {
  return {
    breach: (block) => block.contractState[0],
    survival,
    bounds(step) {
      if (step.isLast) return overlap(barriersAt(knock, grid, step), knock.payoff.inTheMoney);
      return step.endsOnDate ? barriersAt(knock, grid, step) : undefined;
    },
  };
}

/** Its state is the breach: the distance outside the corridor, summed over the dates. */
function knockOut(knock: Knock, grid: Grid): Monitor {
  const at = grid.tabulate((step) => barriersAt(knock, grid, step));
  return {
    drivers: knock.continuous ? 1 : 0,
    initialState: [knock.touched ? 1 : 0],
    observe(block, step) {
      if (!step.endsOnDate) return;
      const [values, { lower, upper }] = watched(knock, block, at(step));
      simd.addBreach(block.count, block.contractState[0], values, lower, upper);
    },
    settle: (block) => settleWhereReached(block, knock.payoff, block.contractState[0]),
    shortfall(block, out) {
      simd.copy(block.count, out, block.contractState[0]);
      addFinalShortfall(block, out, knock.payoff);
    },
    offers: [
      corridor.offer(corridorOf(knock, grid, () => undefined)),
      scores.offer(knockOutScores(knock.payoff.inTheMoney, at, grid, knock.continuous)),
      stepAndObserve.offer(
        knock.continuous || grid.dates < grid.length
          ? undefined
          : ({ count, contractState, logReturns, normals }, step, { drift, shock }) => {
              const { lower, upper } = at(step);
              simd.stepAndAddBreach(count, contractState[0], logReturns[0], normals[0], drift, shock, lower, upper);
            },
      ),
    ],
  };
}

/** Its state is the breach on the grid, and the chance of no touch between. */
function weightedKnockOut(knock: Knock, grid: Grid): Monitor {
  const onGrid = knockOut({ ...knock, continuous: false }, grid);
  const survival = (block: Block): Column => block.contractState[1];
  return {
    drivers: 0,
    initialState: [...onGrid.initialState, knock.touched ? 0 : 1],
    observe(block, step) {
      onGrid.observe(block, step);
      simd.multiply(block.count, survival(block), survival(block), bridgeChances(block, knock.barriers[0]).survives);
    },
    settle: (block) => settleWeighted(block, knock.payoff, survival(block)),
    shortfall: onGrid.shortfall,
    offers: [corridor.offer(corridorOf(knock, grid, survival))],
  };
}

/** Its state is the clearance: the least distance from a barrier so far, negative after a touch. */
function knockIn(knock: Knock, grid: Grid): Monitor {
  const at = grid.tabulate((step) => barriersAt(knock, grid, step));
  return {
    drivers: knock.continuous ? 1 : 0,
    initialState: [knock.touched ? -1 : UNREACHABLE],
    observe(block, step) {
      if (!step.endsOnDate) return;
      const [values, { lower, upper }] = watched(knock, block, at(step));
      simd.lowerClearance(block.count, block.contractState[0], values, lower, upper);
    },
    settle: (block) => settleWhereReached(block, knock.payoff, block.contractState[0]),
    shortfall(block, out) {
      // Both distances count alike, so a path gains nothing by leaving the money to end at the barrier.
      simd.atLeast(block.count, out, block.contractState[0], 0);
      addFinalShortfall(block, out, knock.payoff);
    },
    offers: [
      firstPassage.offer(({ count, contractState }, out) => simd.affine(count, out, contractState[0], -1, 0)),
      finalTerms.offer(knock.touched ? undefined : knock.payoff.terms),
      scores.offer(knockInScores(knock.payoff.inTheMoney, at)),
    ],
  };
}

/** Its state is the chance of a touch so far. */
function weightedKnockIn(knock: Knock): Monitor {
  return {
    drivers: 0,
    initialState: [knock.touched ? 1 : 0],
    offers: [],
    observe(block) {
      const [touched] = block.contractState;
      const { touches, survives } = bridgeChances(block, knock.barriers[0]);
      simd.addProduct(block.count, touches, touched, survives);
      simd.copy(block.count, touched, touches);
    },
    settle: (block) => settleWeighted(block, knock.payoff, block.contractState[0]),
    shortfall: onFinalSpot(knock.payoff).shortfall,
  };
}
