// The loop that takes each path of a block through a plug-in's step. It is written out for each model and size of
// state, so that V8 can inline the step. One loop for all, over lists of columns, took twice as long.
import type { Column } from '@tailrun/kernels';
import { PluginFailure } from '../errors';
import type { TimeStep } from './own-model';
import { checkedSpot, stepReturned, stepThrew, type BoundModel } from './bound-model';

/** Moves the columns of the state, whose first hold spots. */
type PathLoop = (
  model: BoundModel,
  count: number,
  state: readonly Column[],
  normals: readonly Column[],
  over: TimeStep,
) => void;

const loops = new WeakMap<object, Map<string, PathLoop>>();
let loopsMade = 0;

export const stepPaths: PathLoop = (model, count, state, normals, over) => {
  try {
    loopOf(model)(model, count, state, normals, over);
  } catch (cause) {
    throw cause instanceof PluginFailure ? cause : stepThrew(model, cause);
  }
};

function loopOf({ plugin, initialState, drivers, market }: BoundModel): PathLoop {
  const [assets, size] = [market.quotes.length, initialState.length];
  const key = `${assets} ${size} ${drivers}`;
  const known = loops.get(plugin) ?? new Map<string, PathLoop>();
  let loop = known.get(key);
  if (!loop) {
    // The number tells V8 that this is other code than the last model's. No text of the user's enters it.
    const source = `// ${loopsMade++}\n${sourceOf(assets, size, drivers)}`;
    loop = new Function('checkedSpot', 'stepReturned', source)(checkedSpot, stepReturned) as PathLoop;
    loops.set(plugin, known.set(key, loop));
  }
  return loop;
}

function sourceOf(assets: number, size: number, drivers: number): string {
  const each = (length: number, text: (k: number) => string, between = '\n'): string =>
    Array.from({ length }, (_, k) => text(k)).join(between);
  return `
    return (model, count, columns, noise, over) => {
      const { plugin, values } = model;
      ${each(size, (k) => `const x${k} = columns[${k}];`)}
      ${each(drivers, (k) => `const z${k} = noise[${k}];`)}
      const state = [${each(size, () => '0.5', ', ')}];
      const normals = [${each(drivers, () => '0.5', ', ')}];
      for (let i = 0; i < count; i++) {
        if (${each(assets, (k) => `x${k}[i] === 0`, ' && ')}) continue;
        ${each(size, (k) => `state[${k}] = x${k}[i];`)}
        ${each(drivers, (k) => `normals[${k}] = z${k}[i];`)}
        const result = plugin.step(state, normals, over, values);
        if (typeof result === 'object' && result !== state) throw stepReturned(model, result);
        ${each(assets, (k) => `if (x${k}[i] > 0) x${k}[i] = checkedSpot(model, state[${k}], x${k}[i], over);`)}
        ${each(size - assets, (k) => `x${assets + k}[i] = state[${assets + k}];`)}
      }
    };`;
}
