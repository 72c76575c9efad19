// Turns a plug-in model into a definition like those of the built-in ones.
import { simd, type Column } from '@tailrun/kernels';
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
import { closestBlackScholes, hasBrownianDrivers, stepVariance } from './probes';
import { callStep, checkedSpot, numbers, timeStepOf, type BoundModel } from './stepper';

/** Nothing is known of its scheme, so it gets the steps that Euler's needs in Black–Scholes with a volatility of 20%. */
const STEPS = { fewest: 512, perYear: 128 };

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

function valuesOf({ type, ...fields }: Record<string, unknown>, { quotes }: Market): BoundModel['values'] {
  const spots = quotes.map(({ spot }) => spot);
  return { ...fields, spot: spots[0], spots };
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
    step(block, step) {
      const { count, logReturns, modelState } = block;
      // For the length of the step, the columns of log returns hold spots.
      for (const [asset, values] of logReturns.entries()) writeSpots(count, values, values, spots[asset]);
      const state = [...logReturns, ...modelState];
      if (block.bridged) writeStepVariances(model, block, state, timeStepAt(step));
      stepPaths(model, block, state, timeStepAt(step));
      for (const [asset, values] of logReturns.entries()) toLogReturns(block, values, spots[asset]);
    },
  };
}

function stepPaths(model: BoundModel, block: Block, columns: readonly Column[], over: TimeStep): void {
  const { count, normals: noise, logReturns } = block;
  const [state, normals, assets] = [numbers(columns.length), numbers(model.drivers), logReturns.length];
  for (let i = 0; i < count; i++) {
    if (assets === 1 && columns[0][i] === 0) continue;
    for (let k = 0; k < columns.length; k++) state[k] = columns[k][i];
    for (let driver = 0; driver < normals.length; driver++) normals[driver] = noise[driver][i];
    callStep(model, state, normals, over);
    for (let k = 0; k < assets; k++) {
      if (columns[k][i] > 0) columns[k][i] = checkedSpot(model, state[k], columns[k][i], over);
    }
    for (let k = assets; k < columns.length; k++) columns[k][i] = state[k];
  }
}

function writeStepVariances(model: BoundModel, block: Block, columns: readonly Column[], over: TimeStep): void {
  const state = numbers(columns.length);
  for (let i = 0; i < block.count; i++) {
    for (let k = 0; k < columns.length; k++) state[k] = columns[k][i];
    block.stepVariance[i] = state[0] === 0 ? 0 : stepVariance(model, state, over);
  }
}

function toLogReturns({ count, scratch: [logarithms, zeros] }: Block, spots: Column, initial: number): void {
  simd.affine(count, logarithms, spots, 1 / initial, 0);
  simd.logarithms(count, logarithms, logarithms);
  simd.fill(count, zeros, ZERO_SPOT);
  simd.where(count, spots, spots, logarithms, zeros);
}
