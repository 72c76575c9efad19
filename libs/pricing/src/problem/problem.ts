import { column, columns, exp, simd, type Column } from '@tailrun/kernels';
import { BLOCK_SIZE, type Block } from './block';
import { Grid, type Monitoring } from './grid';
import type { Dynamics, Market, Scheme } from './market';
import type { Crossings, Monitor, Terms } from './terms';

export interface Discretisation {
  scheme: Scheme;
  steps: number;
  crossings?: Crossings;
  /** Replaces the contract's own, for a cheaper likeness of it. */
  monitoring?: Monitoring;
}

/** The cost of a run. No choice inside a run may read a clock, so it is counted. */
export interface Work {
  pathSteps: number;
}

/** Fills `block.normals` for a step. Most estimators differ only in this. */
export interface NormalSource {
  fill(block: Block, step: number): void;
}

/**
 * A model and a contract on a grid: a Markov state that advances on a fixed number of standard normals, ends in a
 * payoff, and can say how far it is from paying. Every estimator works on this alone.
 */
export class Problem {
  readonly grid: Grid;
  readonly dynamics: Dynamics;
  readonly monitor: Monitor;
  /** The normals that a step takes. */
  readonly drivers: number;
  readonly discount: number;
  /** The start of `block.state`. */
  readonly initialState: readonly number[];

  constructor(
    readonly market: Market,
    readonly terms: Terms,
    readonly discretisation: Discretisation,
    readonly work: Work = { pathSteps: 0 },
  ) {
    const { scheme, steps, crossings = 'weighted', monitoring = terms.monitoring } = discretisation;
    this.grid = new Grid(terms.maturity, steps, monitoring);
    this.dynamics = market.dynamics(this.grid, scheme);
    this.monitor = terms.monitor(this.grid, crossings);
    this.drivers = this.dynamics.drivers + (this.monitor.drivers ?? 0);
    this.discount = exp(-market.rate * terms.maturity);
    this.initialState = [...market.assets.map(() => 0), ...this.dynamics.initialState, ...this.monitor.initialState];
  }

  get steps(): number {
    return this.grid.steps;
  }

  /** Whether the expected payoff on this grid is the contract's true price. */
  get exact(): boolean {
    const { monitoring } = this.terms;
    const seesAll =
      monitoring === 'continuous' ? bridgesAreExact(this.market, this.terms) : this.grid.dates === monitoring;
    return this.discretisation.scheme === 'exact' && seesAll;
  }

  /** The same model and contract, discretised otherwise. Its work counts towards this one's. */
  with(changes: Partial<Discretisation>): Problem {
    return new Problem(this.market, this.terms, { ...this.discretisation, ...changes }, this.work);
  }

  createBlock(capacity = BLOCK_SIZE): Block {
    const logReturns = columns(this.market.assets.length, capacity);
    const modelState = columns(this.dynamics.initialState.length, capacity);
    const contractState = columns(this.monitor.initialState.length, capacity);
    return {
      count: 0,
      state: [...logReturns, ...modelState, ...contractState],
      logReturns,
      modelState,
      contractState,
      normals: columns(this.drivers, capacity),
      stepStart: column(capacity),
      stepVariance: column(capacity).fill(this.dynamics.stepVariance),
      payoff: column(capacity),
      paying: column(capacity),
      scratch: [column(capacity), column(capacity), column(capacity)],
    };
  }

  /** Puts `count` paths at time 0. */
  start(block: Block, count: number): void {
    block.count = count;
    for (let i = 0; i < block.state.length; i++) simd.fill(count, block.state[i], this.initialState[i]);
  }

  /** Takes one step on the normals in the block. */
  advance(block: Block, step: number): void {
    const { dynamics, monitor } = this;
    this.beginStep(block);
    if (dynamics.increment && monitor.stepAndObserve) return monitor.stepAndObserve(block, step, dynamics.increment);
    dynamics.step(block);
    this.endStep(block, step);
  }

  /** An estimator that moves the model in a way of its own does so between `beginStep` and `endStep`. */
  beginStep(block: Block): void {
    if (this.terms.bridged) simd.copy(block.count, block.stepStart, block.logReturns[0]);
    this.work.pathSteps += block.count;
  }

  endStep(block: Block, step: number): void {
    this.monitor.observe?.(block, step);
  }

  /** Takes `count` paths from time 0 to maturity. */
  simulate(block: Block, count: number, source: NormalSource): void {
    this.start(block, count);
    for (let step = 0; step < this.steps; step++) {
      source.fill(block, step);
      this.advance(block, step);
    }
  }

  /** Writes `block.payoff`, discounted, and `block.paying`. */
  settle(block: Block): void {
    this.monitor.settle(block);
    simd.affine(block.count, block.payoff, block.payoff, this.discount, 0);
  }

  shortfall(block: Block, out: Column): void {
    this.monitor.shortfall(block, out);
  }
}

/** Whether continuous monitoring needs no more than one step. */
export function bridgesAreExact(market: Market, terms: Terms): boolean {
  return market.brownian && terms.bridged === true;
}
