import { column, columns, simd, type Column } from '@tailrun/kernels';
import { BLOCK_SIZE, type Block } from './block';
import type { Capability, Offer } from './capability';
import type { Contract, Crossings, Monitor } from './contract';
import { fusedStepOf } from './fused-step';
import { Grid, type Monitoring, type Step } from './grid';
import { discountFactor } from './market';
import type { Dynamics, Model, Scheme, Transition } from './model';

export interface Discretisation {
  scheme: Scheme;
  steps: number;
  crossings?: Crossings;
  /** Replaces the contract's own, for a cheaper approximation of it. */
  monitoring?: Monitoring;
}

/** The cost of a run. No choice inside a run may read a clock, so it is counted. */
export interface Work {
  pathSteps: number;
}

/** Fills `block.normals` for a step. */
export interface Noise {
  fill(block: Block, step: Step): void;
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
  /** What 1 of the contract's payoff is worth today. It holds the size of the notional, but not its sign. */
  readonly discount: number;
  /** The start of `block.state`. */
  readonly initialState: readonly number[];
  private readonly fusedStep?: Transition;

  constructor(
    readonly model: Model,
    readonly contract: Contract,
    readonly discretisation: Discretisation,
    readonly work: Work = { pathSteps: 0 },
  ) {
    const { scheme, steps, crossings = 'weighted', monitoring = contract.monitoring } = discretisation;
    this.grid = new Grid({ maturity: contract.maturity, monitoring, breaks: contract.breaks }, steps);
    this.dynamics = model.dynamics(this.grid, scheme);
    this.monitor = contract.monitor(this.grid, crossings);
    this.drivers = this.dynamics.drivers + this.monitor.drivers;
    this.discount = discountFactor(model.rate, contract.maturity) * Math.abs(contract.notional);
    this.initialState = [...model.assets.map(() => 0), ...this.dynamics.initialState, ...this.monitor.initialState];
    this.fusedStep = fusedStepOf(this.dynamics, this.monitor);
  }

  get steps(): number {
    return this.grid.length;
  }

  /** Whether the expected payoff on this grid is the contract's true price. */
  get exact(): boolean {
    const { scheme, monitoring = this.contract.monitoring } = this.discretisation;
    if (scheme !== 'exact' || monitoring !== this.contract.monitoring) return false;
    return this.grid.seesAllDates && (monitoring !== 'continuous' || bridgesAreExact(this.model, this.contract));
  }

  /** The same model and contract, discretised otherwise. Its work counts towards this one's. */
  with(changes: Partial<Discretisation>): Problem {
    return this.replacing({}, changes);
  }

  /** Another model or contract, by default discretised alike. Its work counts towards this one's. */
  replacing(
    { model = this.model, contract = this.contract }: { model?: Model; contract?: Contract },
    changes: Partial<Discretisation> = {},
  ): Problem {
    return new Problem(model, contract, { ...this.discretisation, ...changes }, this.work);
  }

  /** Undefined unless the model or the contract offers it. */
  find<Value>(capability: Capability<Value>): Value | undefined {
    return capability.among(this.offers);
  }

  /** For a capability without which the estimator refuses a problem. */
  get<Value>(capability: Capability<Value>): Value {
    return capability.requiredAmong(this.offers);
  }

  private get offers(): Offer[] {
    return [...this.dynamics.offers, ...this.contract.offers, ...this.monitor.offers];
  }

  createBlock(capacity = BLOCK_SIZE): Block {
    const logReturns = columns(this.model.assets.length, capacity);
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
      stepVariance: column(capacity),
      stepSkew: 0,
      bridged: this.contract.bridged,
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

  /** Takes one step on the normals in the block. A change of measure may move the model in a way of its own. */
  advance(block: Block, step: Step, transition = this.dynamics.step): void {
    this.beginStep(block);
    if (this.fusedStep && transition === this.dynamics.step) return this.fusedStep(block, step);
    transition(block, step);
    this.monitor.observe(block, step);
  }

  /** The part of `advance` that comes before the model moves. */
  beginStep({ count, bridged, stepStart, logReturns }: Block): void {
    if (bridged) simd.copy(count, stepStart, logReturns[0]);
    this.work.pathSteps += count;
  }

  /** Takes `count` paths from time 0 to maturity. */
  simulate(block: Block, count: number, noise: Noise): void {
    this.start(block, count);
    for (const step of this.grid.steps) {
      noise.fill(block, step);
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
export function bridgesAreExact(model: Model, contract: Contract): boolean {
  return model.brownian && contract.bridged;
}
