// Points whose runs take the turns that a common event never calls for: levels, chains, mixtures and fallbacks.
import { defineContract, defineEstimator, defineModel, math } from '@tailrun/pricing';
import { blackScholes, heston, kou, maturity } from '../support/catalogue';

const farDigital = { type: 'digital', right: 'put', strike: 40 };
const barrier = { type: 'barrier', right: 'call', strike: 100 };
const corridor = { ...barrier, knock: 'out', lower: 97, upper: 104, monitoring: 6 };
const farLookback = { type: 'lookback', right: 'call', strike: 220, monitoring: 'continuous' };

/** Each estimator runs on those that it accepts. */
export const rareProblems = [
  ['far digital', blackScholes, farDigital],
  ['narrow corridor', blackScholes, corridor],
  ['far lookback', blackScholes, farLookback],
  ['far knock-in', blackScholes, { ...barrier, knock: 'in', strike: 112, lower: 74, monitoring: 4 }],
  ['far asian', heston, { type: 'asian', right: 'put', strike: 60, monitoring: 4 }],
  ['far digital', kou, { ...farDigital, strike: 25 }],
].map(([name, model, contract]) => ({ name: `${model.type}, ${name}`, ...pointOf(model, contract) }));

const slalom = { ...corridor, lower: [99, 70, 130, 99], upper: [101, 71, 131, 101], monitoring: 4 };

export const plugins = [
  defineContract({
    type: 'rebound',
    parameters: {},
    payoff: ({ spots }) => Math.max(spots.at(-1) - 2 * spots[1], 0),
    shortfall: ({ spots }) => 2 - spots.at(-1) / spots[1],
  }),
  defineModel({
    type: 'cev',
    step: (state, [z], { dt }) => void (state[0] += math.pow(state[0], 0.7) * Math.sqrt(dt) * z),
  }),
  defineEstimator({
    type: 'plain',
    run: ({ problem, random }) => ({
      estimate: problem.evaluate(random.normals(500 * problem.dimension)).payoffs.reduce((a, b) => a + b) / 500,
    }),
  }),
];
const rebound = { type: 'rebound', monitoring: 3 };

/** Grids, options and choices that the walk over the estimators leaves out. */
export const specialPoints = {
  'auto, on steps of its own': pointOf(blackScholes, farLookback, { type: 'auto' }),
  'auto, measuring a bias': pointOf(blackScholes, farDigital, { type: 'auto' }, { scheme: 'euler', steps: 32 }),
  'auto, where no tilt pays': pointOf(blackScholes, slalom, { type: 'auto' }, { scheme: 'euler', steps: 4 }),
  'mlmc, on grids that do not nest': pointOf(blackScholes, corridor, { type: 'mlmc', levels: 3 }, { steps: 18 }),
  'subset, on many dates': pointOf(blackScholes, { ...corridor, monitoring: 64 }, { type: 'subset', samples: 500 }),
  'ams, scored by the path': pointOf(blackScholes, corridor, { type: 'ams', samples: 500, score: 'path' }),
  'a plug-in under auto': pointOf(heston, rebound, { type: 'auto', samples: 1024 }),
  'a plug-in model under auto': pointOf(
    { type: 'cev', spot: 100, rate: 0 },
    farLookback,
    { type: 'auto', samples: 1024 },
    { steps: 8 },
  ),
  'a plug-in estimator': pointOf(kou, corridor, { type: 'plain' }),
  'a plug-in under ams': pointOf(heston, rebound, { type: 'ams', samples: 500 }),
};

function pointOf(model, contract, estimator?, simulation?) {
  return { model, contract: { ...contract, maturity }, estimator, simulation };
}
