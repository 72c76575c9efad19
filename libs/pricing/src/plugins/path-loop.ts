// The loop that takes each path of a block through a plug-in's step. It is written out for each model and size of
// state, so that V8 can inline the step. One loop for all, over lists of columns, took twice as long.
import type { Column } from '@tailrun/kernels';
import { PluginFailure } from '../errors';
import { spotLost, stepReturned, stepThrew, type BoundModel } from './bound-model';
import type { TimeStep } from './own-model';

/** The first columns of a state hold spots. Any column of `to` may be the same as that of `from`. */
type PathLoop = (
  model: BoundModel,
  count: number,
  from: readonly Column[],
  to: readonly Column[],
  normals: readonly Column[],
  over: TimeStep,
) => void;

const loopsByModel = new WeakMap<BoundModel, PathLoop>();
const loopsByPlugin = new WeakMap<object, Map<string, PathLoop>>();
let loopsMade = 0;

export const stepPaths: PathLoop = (model, count, from, to, normals, over) => {
  const loop = loopsByModel.get(model) ?? loopOf(model);
  try {
    loop(model, count, from, to, normals, over);
  } catch (cause) {
    throw cause instanceof PluginFailure ? cause : stepThrew(model, cause);
  }
};

/** Runs share a loop, so that it is compiled once. */
function loopOf(model: BoundModel): PathLoop {
  const source = sourceOf(model);
  const known = loopsByPlugin.get(model.plugin) ?? new Map<string, PathLoop>();
  // The number tells V8 that this is other code than another plug-in's.
  const loop =
    known.get(source) ??
    (new Function('spotLost', 'stepReturned', `// ${loopsMade++}${source}`)(spotLost, stepReturned) as PathLoop);
  loopsByPlugin.set(model.plugin, known.set(source, loop));
  loopsByModel.set(model, loop);
  return loop;
}

/** The step gets copies of `over` and the parameters. V8 knows that nothing else changes those, and hoists their reads. */
function sourceOf({ market, initialState, drivers, values }: BoundModel): string {
  const [assets, size] = [market.quotes.length, initialState.length];
  const each = (length: number, text: (k: number) => string, between = '\n'): string =>
    Array.from({ length }, (_, k) => text(k)).join(between);
  const copyOf = (object: string, keys: string[]): string =>
    `{ ${keys.map((key) => `${JSON.stringify(key)}: ${object}[${JSON.stringify(key)}]`).join(', ')} }`;
  const storeSpot = (k: number): string => `
    if (spot${k} > 0 && !(state[${k}] < Infinity)) throw spotLost(model, spot${k}, state[${k}], timeStep);
    y${k}[i] = spot${k} > 0 && state[${k}] > 0 ? state[${k}] : 0;`;
  return `
    return (model, count, from, to, noise, timeStep) => {
      const { plugin } = model;
      const over = ${copyOf('timeStep', ['time', 'dt', 'rate', 'carry', 'carries'])};
      const values = ${copyOf('model.values', Object.keys(values))};
      ${each(size, (k) => `const x${k} = from[${k}], y${k} = to[${k}];`)}
      ${each(drivers, (k) => `const z${k} = noise[${k}];`)}
      const state = [${each(size, () => '0.5', ', ')}];
      const normals = [${each(drivers, () => '0.5', ', ')}];
      for (let i = 0; i < count; i++) {
        ${each(assets, (k) => `const spot${k} = (state[${k}] = x${k}[i]);`)}
        ${each(size - assets, (k) => `state[${assets + k}] = x${assets + k}[i];`)}
        ${each(drivers, (k) => `normals[${k}] = z${k}[i];`)}
        if (${each(assets, (k) => `spot${k} > 0`, ' || ')}) {
          const result = plugin.step(state, normals, over, values);
          if (typeof result === 'object' && result !== state) throw stepReturned(model, result);
        }
        ${each(assets, storeSpot)}
        ${each(size - assets, (k) => `y${assets + k}[i] = state[${assets + k}];`)}
      }
    };`;
}
