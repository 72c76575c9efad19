// Calls a plug-in's functions on each path of a block, and turns their failures into a failed run.
import { runningShortfall } from '../capabilities/scores';
import { PluginFailure } from '../errors';
import type { Monitor } from '../problem/contract';
import { describe, messageOf } from './failure';
import type { ContractPlugin, Path, Schedule } from './plugin';
import type { Recording } from './recording';

export function pluginMonitor(plugin: ContractPlugin, values: Schedule, recording: Recording): Monitor {
  function call(name: 'payoff' | 'shortfall', path: Path): number {
    let result: unknown;
    try {
      result = name === 'payoff' ? plugin.payoff(path, values) : plugin.shortfall?.(path, values);
    } catch (cause) {
      throw new PluginFailure(`${subject(name, path)} threw: ${messageOf(cause)}`, { cause });
    }
    if (Number.isFinite(result)) return result as number;
    throw new PluginFailure(`${subject(name, path)} returned ${describe(result)}, not a finite number`);
  }

  function subject(name: string, { spots }: Path): string {
    const unfinished = name === 'shortfall' && spots.length <= values.monitoring;
    return `the ${name} of ${plugin.type}${unfinished ? ', on an unfinished path,' : ''}`;
  }

  return {
    drivers: 0,
    initialState: recording.initialState,
    observe: (block, step) => recording.record(block, step),

    settle(block) {
      const read = recording.finishedPaths(block);
      for (let i = 0; i < block.count; i++) {
        block.payoff[i] = call('payoff', read(i));
        block.paying[i] = block.payoff[i] === 0 ? 0 : 1;
      }
    },

    // The payoff alone says which paths pay, so that a mistaken shortfall can exclude none of them.
    shortfall(block, out) {
      const read = recording.finishedPaths(block);
      for (let i = 0; i < block.count; i++) {
        if (block.payoff[i] !== 0) out[i] = 0;
        else out[i] = plugin.shortfall ? Math.max(call('shortfall', read(i)), 0) : 1;
      }
    },

    offers: [
      runningShortfall.offer(
        plugin.shortfall &&
          ((block, step, out) => {
            const read = recording.unfinishedPaths(block, step);
            for (let i = 0; i < block.count; i++) out[i] = call('shortfall', read(i));
          }),
      ),
    ],
  };
}
