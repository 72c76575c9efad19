// What a plug-in model's step is given, and how its failures become those of a run.
import { PluginFailure } from '../errors';
import type { Market } from '../problem/market';
import { describe, messageOf } from './failure';
import type { ModelPlugin, ModelValues, TimeStep } from './own-model';
import type { ParameterTable } from './plugin';

/** A plug-in model with its parameters. */
export interface BoundModel {
  plugin: ModelPlugin;
  values: ModelValues<ParameterTable>;
  market: Market;
  drivers: number;
  /** The spots come first. */
  initialState: readonly number[];
}

export function timeStepOf({ rate, quotes }: Market, time: number, dt: number): TimeStep {
  const carries = quotes.map(({ carry }) => carry(time, time + dt));
  return { time, dt, rate: rate(time, time + dt), carry: carries[0], carries };
}

export function stepThrew({ plugin }: BoundModel, cause: unknown): PluginFailure {
  return new PluginFailure(`the step of ${plugin.type} threw: ${messageOf(cause)}`, { cause });
}

/** A step that returns a new state would otherwise leave every path where it began. */
export function stepReturned({ plugin }: BoundModel, result: unknown): PluginFailure {
  return new PluginFailure(`the step of ${plugin.type} returned ${describe(result)}. It must change state in place`);
}

export function spotLost({ plugin }: BoundModel, before: number, after: unknown, { time }: TimeStep): PluginFailure {
  const move = `from ${before} to ${describe(after)}`;
  return new PluginFailure(`the step of ${plugin.type} at time ${time} took a spot ${move}`);
}
