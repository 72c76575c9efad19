// One of every model, and of every kind of contract, for the tests that walk them all. Most contracts pay on a tenth
// to a third of the paths: rare enough to set rare-event methods to work, and common enough for plain paths to check.
import { sectionSchemas } from '@tailrun/pricing';

const common = { spot: 100, rate: 0.04, dividend: 0.01 };

export const blackScholes = { type: 'black-scholes', ...common, volatility: 0.25 };
export const heston = { type: 'heston', ...common, v0: 0.05, kappa: 1.5, theta: 0.07, xi: 0.4, rho: -0.6 };
export const kou = { type: 'kou', ...common, volatility: 0.2, lambda: 1, pUp: 0.4, etaUp: 12, etaDown: 8 };
const normalJumps = { lambda: 1, jumpMean: -0.06, jumpVolatility: 0.1 };
export const merton = { type: 'merton', ...common, volatility: 0.2, ...normalJumps };
export const bates = { ...heston, type: 'bates', ...normalJumps };
export const twoAssets = {
  type: 'multi-black-scholes',
  spots: [100, 90],
  rate: 0.04,
  volatilities: [0.25, 0.35],
  correlation: 0.3,
  dividends: [0.01, 0.02],
};
export const localVolatility = {
  type: 'local-volatility',
  ...common,
  times: [0.25, 1],
  strikes: [70, 85, 100, 115, 140],
  impliedVolatilities: [
    [0.33, 0.285, 0.25, 0.228, 0.22],
    [0.3, 0.272, 0.25, 0.235, 0.222],
  ],
};
export const roughBergomi = {
  type: 'rough-bergomi',
  ...common,
  hurst: 0.1,
  eta: 0.8,
  rho: -0.6,
  forwardVariance: 0.07,
};

export const models = [blackScholes, heston, kou, twoAssets, merton, bates, localVolatility, roughBergomi];

/** A model that has tests of its own meets only these contracts, to save time. */
const FEW_CONTRACTS = {
  merton: ['european', 'discrete knock-out', 'continuous floating lookback'],
  bates: ['digital', 'discrete asian', 'continuous knock-in', 'discrete knock-out'],
  'local-volatility': ['digital', 'continuous knock-out'],
  'rough-bergomi': ['digital', 'discrete knock-out'],
};

export const maturity = 0.75;

function singleAssetContracts() {
  const watched = [4, 'continuous'].flatMap((monitoring) => {
    const dated = monitoring === 4;
    return Object.entries({
      asian: { type: 'asian', right: dated ? 'call' : 'put', strike: dated ? 110 : 92 },
      'asian-digital': { type: 'asian-digital', right: dated ? 'put' : 'call', strike: dated ? 87 : 115, payout: 3 },
      'fixed lookback': { type: 'lookback', right: dated ? 'put' : 'call', strike: dated ? 85 : 122 },
      'floating lookback': { type: 'lookback', right: dated ? 'call' : 'put' },
      'lookback-digital': { type: 'lookback-digital', right: dated ? 'call' : 'put', strike: dated ? 128 : 75 },
      'knock-out': { type: 'barrier', knock: 'out', right: 'call', strike: 98, lower: 85, upper: dated ? 120 : 130 },
      'knock-in': {
        type: 'barrier',
        knock: 'in',
        right: 'put',
        strike: 102,
        ...(dated ? { lower: [90, 86, 82, 78] } : { lower: 78, upper: 112 }),
      },
    }).map(([name, contract]) => [`${dated ? 'discrete' : 'continuous'} ${name}`, { ...contract, monitoring }]);
  });
  return {
    european: { type: 'european', right: 'call', strike: 112 },
    digital: { type: 'digital', right: 'put', strike: 80, payout: 2 },
    touch: { type: 'touch', knock: 'in', lower: 76, payout: 5, paidAt: 'touch', monitoring: 4 },
    ...Object.fromEntries(watched),
  };
}

function contractsOn(assets) {
  const each = (...values) => values.slice(0, assets);
  return {
    ...(assets === 1 ? singleAssetContracts() : { spread: { type: 'spread', strike: 25 } }),
    'outperformance-digital': { type: 'outperformance-digital', strike: 130 },
    multistrike: { type: 'multistrike', strikes: each(115, 120) },
    basket: { type: 'basket', right: 'put', weights: each(0.6, 0.4), strike: assets === 1 ? 54 : 88 },
    pyramid: { type: 'pyramid', strikes: each(100, 90), strike: 22 * assets },
    madonna: { type: 'madonna', strikes: each(100, 90), strike: 20 * assets },
  };
}

/** Every model with every contract that can be written on it. */
export const problems = models.flatMap((model) =>
  Object.entries(contractsOn('spots' in model ? model.spots.length : 1))
    .filter(([name]) => FEW_CONTRACTS[model.type]?.includes(name) ?? true)
    .map(([contractName, contract]) => ({
      name: `${model.type}, ${contractName}`,
      contractName,
      model,
      contract: { ...contract, maturity },
    })),
);

export const estimatorTypes = Object.keys(sectionSchemas().estimator);

/** Whether an estimator chooses its own grids, and so aims at the true price and not at that of a given grid. */
export function takesTolerance(type) {
  return 'relativeTolerance' in sectionSchemas().estimator[type].shape;
}

/** A small run of any estimator, through the options that estimators share. */
export function smallRun(type, { samples, relativeTolerance, steps }) {
  return takesTolerance(type)
    ? { estimator: { type, relativeTolerance } }
    : { estimator: { type, samples }, simulation: { steps } };
}
