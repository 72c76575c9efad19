// Where the model's step and the contract's observation are both very cheap, a second pass over the paths costs as
// much again. So a contract may take such a step itself.
import type { Block } from './block';
import { Capability } from './capability';
import type { Monitor } from './contract';
import type { Step } from './grid';
import type { Dynamics, Transition } from './model';

/** Of the one log return: drift + shock × normal. */
export interface Increment {
  drift: number;
  shock: number;
}

export const linearStep = new Capability<(step: Step) => Increment>('steps that only add an increment');

export const stepAndObserve = new Capability<(block: Block, step: Step, increment: Increment) => void>(
  'a contract that can take such steps itself',
);

export function fusedStepOf(dynamics: Dynamics, monitor: Monitor): Transition | undefined {
  const incrementAt = linearStep.among(dynamics.offers);
  const take = stepAndObserve.among(monitor.offers);
  return incrementAt && take && ((block, step) => take(block, step, incrementAt(step)));
}
