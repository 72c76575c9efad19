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
const dated = {
  ...blackScholes,
  asOf: '2027-01-04',
  rate: { times: ['3M', '2028-01-04'], discountFactors: [0.988, 0.965] },
  volatility: { times: ['1M', '1Y'], volatilities: [0.3, 0.22] },
  cashDividends: [
    { time: '2027-04-14', amount: 3 },
    { time: 0.6, share: 0.02 },
  ],
};
const rebated = {
  type: 'barrier',
  right: 'call',
  strike: 100,
  knock: 'out',
  lower: 80,
  rebate: 3,
  monitoring: 'continuous',
};
const seasoned = {
  type: 'asian',
  right: 'put',
  strike: 85,
  average: 'geometric',
  pastFixings: [97],
  monitoring: ['1W', '5M'],
};

/** Grids, options and choices that the walk over the estimators leaves out. */
export const specialPoints = {
  'auto, on steps of its own': pointOf(blackScholes, farLookback, { type: 'auto' }),
  'auto, measuring a bias': pointOf(blackScholes, farDigital, { type: 'auto' }, { scheme: 'euler', steps: 32 }),
  'auto, where no tilt pays': pointOf(blackScholes, slalom, { type: 'auto' }, { scheme: 'euler', steps: 4 }),
  'mlmc, on grids that do not nest': pointOf(blackScholes, corridor, { type: 'mlmc', levels: 3 }, { steps: 18 }),
  'subset, on many dates': pointOf(blackScholes, { ...corridor, monitoring: 64 }, { type: 'subset', samples: 500 }),
  'ams, scored by the path': pointOf(blackScholes, corridor, { type: 'ams', samples: 500, score: 'path' }),
  'a rebate, on curves and dividends': pointOf(dated, rebated, { type: 'auto', samples: 1024 }),
  'a seasoned Asian, sold short': pointOf(dated, { ...seasoned, notional: -5 }, { type: 'auto', samples: 1024 }),
  'a plug-in under auto': pointOf(heston, rebound, { type: 'auto', samples: 1024 }),
  'a plug-in model under auto': pointOf(
    { type: 'cev', spot: 100, rate: 0 },
    farLookback,
    { type: 'auto', samples: 1024 },
    { steps: 8 },
  ),
  'a plug-in estimator': pointOf(kou, corridor, { type: 'plain' }),
  'a plug-in under ams': pointOf(heston, rebound, { type: 'ams', samples: 500 }),
  'Greeks of a digital under mc': withGreeks(kou, farDigital, { type: 'mc', samples: 1001 }),
  'Greeks of a lookback under qmc': withGreeks(blackScholes, farLookback, { type: 'qmc', samples: 1001 }),
  'Greeks of a lookback under auto': withGreeks(blackScholes, farLookback, { type: 'auto', samples: 4096 }),
  'Greeks of an Asian whose tilt aims at its strike': {
    ...pointOf(
      heston,
      { ...farDigital, type: 'asian-digital', strike: 150, monitoring: 4 },
      { type: 'auto', samples: 1024 },
      { steps: 8 },
    ),
    greeks: ['delta'],
  },
  'Greeks of a digital whose pilot is flat': {
    ...pointOf(heston, { ...farDigital, right: 'put', strike: 190 }, { type: 'mc', samples: 1001 }, { steps: 8 }),
    greeks: ['delta'],
  },
  'Greeks of a corridor under auto': withGreeks(kou, corridor, { type: 'auto', samples: 1024 }),
};

function withGreeks(model, contract, estimator) {
  return { ...pointOf(model, contract, estimator), greeks: ['delta', 'gamma', 'vega', 'theta'] };
}

function pointOf(model, contract, estimator?, simulation?) {
  return { model, contract: { ...contract, maturity }, estimator, simulation };
}
