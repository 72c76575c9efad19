// Calls a plug-in model's step on one path at a time, and turns its failures into a failed run.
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

/** A list in which V8 keeps numbers unboxed from the start, so that a step is compiled only once. */
export function numbers(length: number): number[] {
  return Array.from({ length }, () => 0.5);
}

/** The state after one step from `from`, which it leaves alone. */
export function stepped(
  model: BoundModel,
  from: readonly number[],
  normals: readonly number[],
  over: TimeStep,
): number[] {
  const state = from.slice();
  callStep(model, state, normals, over);
  for (let asset = 0; asset < model.market.quotes.length; asset++) {
    state[asset] = from[asset] === 0 ? 0 : checkedSpot(model, state[asset], from[asset], over);
  }
  return state;
}

export function callStep(
  { plugin, values }: BoundModel,
  state: number[],
  normals: readonly number[],
  over: TimeStep,
): void {
  let result: unknown;
  try {
    result = plugin.step(state, normals, over, values);
  } catch (cause) {
    throw new PluginFailure(`the step of ${plugin.type} threw: ${messageOf(cause)}`, { cause });
  }
  if (typeof result === 'object' && result !== state) {
    throw new PluginFailure(`the step of ${plugin.type} returned ${describe(result)}. It must change state in place`);
  }
}

export function checkedSpot({ plugin }: BoundModel, spot: number, before: number, { time }: TimeStep): number {
  if (spot < Infinity) return spot > 0 ? spot : 0;
  throw new PluginFailure(`the step of ${plugin.type} at time ${time} took a spot from ${before} to ${describe(spot)}`);
}
