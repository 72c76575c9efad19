// Turns a plug-in model into a definition like those of the built-in ones.
import { columns, simd, withArena } from '@tailrun/kernels';
import { writeSpots } from '../contracts/payoff';
import { issueAt, type PointIssue } from '../errors';
import { POINT_LIMITS } from '../limits';
import { DIFFUSION, type ModelDefinition } from '../models/definition';
import { ZERO_SPOT, type Block } from '../problem/block';
import type { Grid } from '../problem/grid';
import type { Market } from '../problem/market';
import type { Dynamics, Model } from '../problem/model';
import { describe, messageOf, ownCheck } from './failure';
import type { ModelPlugin, TimeStep } from './own-model';
import { modelPluginSchema } from './parameters';
import { stepPaths } from './path-loop';
import { closestBlackScholes, hasBrownianDrivers } from './probes';
import { writeStepVariance } from './step-variance';
import { timeStepOf, type BoundModel } from './bound-model';

/** Its scheme is taken to be Euler's, which on these errs by 0.6% in a CEV call that pays once in ten million. */
const STEPS = { fewest: 1024, perYear: 128 };

export function modelDefinition(plugin: ModelPlugin): ModelDefinition {
  return {
    schema: modelPluginSchema(plugin),
    schemes: ['euler'],
    complete: (spec) =>
      Array.isArray(spec.spots) ? { ...spec, dividends: spec.dividends ?? spec.spots.map(() => 0) } : spec,
    check(spec, market) {
      const { assets = 1 } = plugin;
      const given = market.quotes.length;
      if (assets !== 'any' && assets !== given) {
        return issueAt('spots', `needs one value for each of the ${assets} assets of ${plugin.type}, but has ${given}`);
      }
      const issues = ownCheck(plugin, () => plugin.check?.(valuesOf(spec, market)));
      return issues.length > 0 ? issues : checkStart(plugin, spec, market);
    },
    model: (spec, market) => modelOf(bind(plugin, spec, market)),
  };
}

/** Built key by key, which gives it the same shape in every run. A spread does not, and V8 would compile the step anew. */
function valuesOf({ type, ...fields }: Record<string, unknown>, { quotes }: Market): BoundModel['values'] {
  const spots = quotes.map(({ spot }) => spot);
  return Object.assign({ spot: spots[0], spots }, fields);
}

function bind(plugin: ModelPlugin, spec: Record<string, unknown>, market: Market): BoundModel {
  const values = valuesOf(spec, market);
  const { drivers = values.spots.length } = plugin;
  // A copy of its own, since a start may well add to the spots and return them.
  const start = plugin.start ? plugin.start(valuesOf(spec, market)) : values.spots;
  if (!Array.isArray(start) && !ArrayBuffer.isView(start)) throw new TypeError(`it returned ${describe(start)}`);
  const initialState = Array.from(start as ArrayLike<number>);
  return { plugin, values, market, initialState, drivers: typeof drivers === 'number' ? drivers : drivers(values) };
}

function checkStart(plugin: ModelPlugin, spec: Record<string, unknown>, market: Market): PointIssue[] {
  let message: string | undefined;
  try {
    message = faultInStart(bind(plugin, spec, market));
  } catch (error) {
    message = `could not start: ${messageOf(error)}`;
  }
  return message ? [{ path: [], message: `the model ${plugin.type} ${message}` }] : [];
}

function faultInStart({ drivers, initialState, values }: BoundModel): string | undefined {
  const limit = POINT_LIMITS.pluginState;
  if (!Number.isInteger(drivers) || drivers < 1 || drivers > limit) {
    return `needs from 1 to ${limit} drivers, not ${describe(drivers)}`;
  }
  if (initialState.length > limit) return `has a state of ${initialState.length} numbers, beyond the limit of ${limit}`;
  const unusable = initialState.findIndex((value) => typeof value !== 'number' || Number.isNaN(value));
  if (unusable >= 0) return `starts with ${describe(initialState[unusable])} as state[${unusable}]`;
  return values.spots.every((spot, asset) => initialState[asset] === spot)
    ? undefined
    : "must start with a state that begins with today's spots";
}

/** The probes wait until they are asked for, since most models are made only to check a point. */
function modelOf(model: BoundModel): Model {
  const { rate, quotes, horizon } = model.market;
  let closest: ReturnType<typeof closestBlackScholes> | undefined;
  let jumps: boolean | undefined;
  return {
    ...DIFFUSION,
    rate,
    assets: quotes.map((quote, asset) => ({
      ...quote,
      get volatility() {
        return (closest ??= closestBlackScholes(model))[asset].volatility;
      },
      get loadings() {
        return (closest ??= closestBlackScholes(model))[asset].loadings;
      },
    })),
    brownian: false,
    get jumps() {
      return (jumps ??= !hasBrownianDrivers(model));
    },
    accurateSteps: () => Math.max(STEPS.fewest, STEPS.perYear * horizon),
    dynamics: (grid) => dynamicsOf(model, grid),
  };
}

function dynamicsOf(model: BoundModel, grid: Grid): Dynamics {
  const { spots } = model.values;
  const timeStepAt = grid.tabulate(({ start, dt }) => timeStepOf(model.market, start, dt));
  return {
    drivers: model.drivers,
    initialState: model.initialState.slice(spots.length),
    offers: [],
    step: (block, step) => withArena(() => stepBlock(model, block, timeStepAt(step))),
  };
}

/** The log returns stay the truth, since a cash dividend or a change of measure may move them between steps. */
function stepBlock(model: BoundModel, block: Block, over: TimeStep): void {
  const { count, logReturns, modelState, scratch } = block;
  const assets = logReturns.length;
  const [before, after] =
    assets === 1 ? [[scratch[0]], [scratch[1]]] : [columns(assets, count), columns(assets, count)];
  for (let asset = 0; asset < assets; asset++) {
    writeSpots(count, before[asset], logReturns[asset], model.initialState[asset]);
  }
  const state = before.concat(modelState);
  if (block.bridged) writeStepVariance(model, block, state, over);
  stepPaths(model, count, state, after.concat(modelState), block.normals, over);
  for (let asset = 0; asset < assets; asset++) {
    simd.addLogRatios(count, logReturns[asset], after[asset], before[asset], ZERO_SPOT);
  }
}
