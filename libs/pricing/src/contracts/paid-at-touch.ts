// A payment that is made at the first touch, and so earns interest up to maturity, from where all payoffs are discounted.
import { simd, type Column } from '@tailrun/kernels';
import { finalTerms } from '../capabilities/conditioning';
import type { Block } from '../problem/block';
import type { Crossings, Monitor } from '../problem/contract';
import { growth, type Curve } from '../problem/curves';
import type { Grid, Step } from '../problem/grid';
import { knockMonitor, type Knock } from './knock';

/**
 * A touch between steps is discounted from its mean time. For a step's interest r·dt that errs by about (r·dt)²/24 of
 * the payment, and by this bound less than a millionth.
 */
const MAX_INTEREST_PER_STEP = 0.004;
const MAX_BREAKS = 512;
const RATE_SAMPLES = 16;

/** The times that keep the steps that short. */
export function breaksForInterest(rate: Curve, maturity: number): number[] {
  const cuts = (count: number): number[] => Array.from({ length: count }, (_, i) => maturity * (i / count));
  const highest = Math.max(...cuts(RATE_SAMPLES).map((from) => Math.abs(rate(from, from + maturity / RATE_SAMPLES))));
  return cuts(Math.min(Math.ceil((highest * maturity) / MAX_INTEREST_PER_STEP), MAX_BREAKS));
}

/** For a knock-in. Its state is the knock-in's, the chance of a touch so far, and what 1 paid at it will grow to. */
export function paidAtTouch(knock: Knock, rate: Curve, grid: Grid, crossings: Crossings): Monitor {
  const inner = knockMonitor(knock, grid, crossings);
  const isWeighted = knock.continuous && crossings === 'weighted';

  function writeTouched({ count, contractState: [state] }: Block, out: Column): void {
    if (isWeighted) return simd.copy(count, out, state);
    simd.exceeds(count, out, state, 0);
    simd.affine(count, out, out, -1, 1);
  }

  /** For the paths whose first touch may lie in this step. */
  function writeGrowth(block: Block, { start, end, dt }: Step, firstTouch: Column, out: Column): void {
    const { count, stepStart, logReturns, stepVariance } = block;
    if (!knock.continuous || dt === 0) return simd.fill(count, out, growth(rate, end, grid.maturity));
    const [{ lower, upper }] = knock.barriers;
    simd.touchTimes(count, out, firstTouch, stepStart, logReturns[0], stepVariance, lower, upper);
    const [inStep, toMaturity] = [rate(start, end) * dt, rate(start, grid.maturity) * (grid.maturity - start)];
    simd.affine(count, out, out, -inStep, toMaturity);
    simd.exponentials(count, out, out);
  }

  return {
    ...inner,
    offers: inner.offers.filter(([capability]) => capability !== finalTerms),
    initialState: [...inner.initialState, ...(knock.touched ? [1, growth(rate, 0, grid.maturity)] : [0, 0])],
    observe(block, step) {
      inner.observe(block, step);
      if (!step.endsOnDate) return;
      const { count, contractState, scratch } = block;
      const [[, touched, value], [firstTouch, grown]] = [contractState, scratch];
      simd.copy(count, firstTouch, touched);
      writeTouched(block, touched);
      simd.combine(count, firstTouch, touched, 1, firstTouch, -1);
      simd.atLeast(count, firstTouch, firstTouch, 0);
      writeGrowth(block, step, firstTouch, grown);
      simd.addProduct(count, value, firstTouch, grown);
    },
    settle(block) {
      const { count, payoff, paying, contractState } = block;
      const [, touched, value] = contractState;
      knock.payoff.settle(block);
      simd.multiply(count, payoff, payoff, value);
      simd.copy(count, paying, touched);
    },
  };
}
