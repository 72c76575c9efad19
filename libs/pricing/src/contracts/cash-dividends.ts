// A cash dividend drops the spot between the model's step and the contract's look at it. So it is a part of the
// contract's monitor, and every model takes it without knowing, under every change of measure.
import { exp, log, log1p, simd, type Column } from '@tailrun/kernels';
import { corridor, digitalPayoff, skewedBridge, type Corridor } from '../capabilities/conditioning';
import { dropsSoFar, observeDrop } from '../capabilities/dividends';
import { runningShortfall, scores } from '../capabilities/scores';
import { firstPassage } from '../capabilities/tilting';
import { ZERO_SPOT, type Block } from '../problem/block';
import type { Contract, Monitor } from '../problem/contract';
import { SAME_TIME, type Grid, type Step } from '../problem/grid';
import type { CashDividend } from '../problem/market';
import type { Asset } from '../problem/model';
import { UNREACHABLE } from './payoff';

/** What a monitor may still offer. Any other offer might take it for granted that only the model moves the spot. */
const UNAFFECTED: readonly object[] = [scores, runningShortfall, firstPassage, skewedBridge];

/** Its amount is a share of the initial spot. */
interface Drop extends CashDividend {
  asset: number;
}

export function withCashDividends(contract: Contract, assets: readonly Asset[]): Contract {
  const drops = assets
    .flatMap(({ spot, cashDividends }, asset) =>
      cashDividends.map((dividend) => ({ ...dividend, amount: dividend.amount / spot, asset })),
    )
    .sort((a, b) => a.time - b.time);
  if (drops.length === 0) return contract;
  return {
    ...contract,
    // Smoothing integrates the model's last step straight into the payoff, and would miss a drop at its end.
    offers: contract.offers.filter(([capability]) => capability !== digitalPayoff),
    monitor: (grid, crossings) =>
      droppingMonitor(contract.monitor(grid, crossings), contract.monitoring === 'continuous', bySteps(drops, grid)),
  };
}

/** A grid that is too coarse to end a step on each dividend pays it at the end of the step that holds it. */
function bySteps(drops: readonly Drop[], grid: Grid): (step: Step) => readonly Drop[] {
  let paid = 0;
  return grid.tabulate(({ end, isLast }) => {
    const first = paid;
    while (paid < drops.length && (isLast || drops[paid].time <= end + SAME_TIME * grid.maturity)) paid++;
    return drops.slice(first, paid);
  });
}

/** Its state is the contract's, and then the total of the drops in the first asset's log return. */
function droppingMonitor(inner: Monitor, continuous: boolean, dropsAt: (step: Step) => readonly Drop[]): Monitor {
  const totalOf = (block: Block): Column => block.contractState[inner.initialState.length];
  const seeDrop = observeDrop.among(inner.offers) ?? asInstantStep(inner);
  const innerCorridor = corridor.among(inner.offers);

  return {
    ...inner,
    initialState: [...inner.initialState, 0],
    observe(block, step) {
      const drops = dropsAt(step);
      if (drops.length === 0) return inner.observe(block, step);
      const { count, logReturns, stepStart } = block;
      if (continuous) inner.observe(block, step);
      simd.copy(count, stepStart, logReturns[0]);
      for (const drop of drops) pay(block, drop);
      simd.addDifference(count, totalOf(block), stepStart, logReturns[0]);
      if (continuous) seeDrop(block, step);
      else inner.observe(block, step);
    },
    offers: [
      dropsSoFar.offer(totalOf),
      corridor.offer(innerCorridor && beforeDrops(innerCorridor, dropsAt)),
      ...inner.offers.filter(([capability]) => UNAFFECTED.includes(capability)),
    ],
  };
}

function pay({ count, logReturns, scratch: [spots, worthless] }: Block, { asset, amount, share }: Drop): void {
  const logReturn = logReturns[asset];
  if (amount === 0) return simd.affine(count, logReturn, logReturn, 1, log1p(-share));
  simd.exponentials(count, spots, logReturn);
  simd.affine(count, spots, spots, 1, -amount);
  simd.logarithms(count, logReturn, spots);
  simd.fill(count, worthless, ZERO_SPOT);
  simd.where(count, logReturn, spots, logReturn, worthless);
}

/** To a contract that bridges its steps, a drop is one more, which takes no time and has no variance. */
function asInstantStep(monitor: Monitor): (block: Block, step: Step) => void {
  return (block, step) => {
    simd.fill(block.count, block.stepVariance, 0);
    monitor.observe(block, { ...step, start: step.end, dt: 0 });
  };
}

/** Where the model's step must end, for the spot to be within the bounds once it has dropped. */
function beforeDrops(after: Corridor, dropsAt: (step: Step) => readonly Drop[]): Corridor {
  const undo = (level: number, { amount, share }: Drop): number => {
    if (Math.abs(level) >= UNREACHABLE) return level;
    return amount === 0 ? level - log1p(-share) : log(exp(level) + amount);
  };
  return {
    ...after,
    bounds(step) {
      const bounds = after.bounds(step);
      const drops = dropsAt(step);
      return bounds && { lower: drops.reduceRight(undo, bounds.lower), upper: drops.reduceRight(undo, bounds.upper) };
    },
  };
}
