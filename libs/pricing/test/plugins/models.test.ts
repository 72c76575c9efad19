import { loadPlugins } from '@tailrun/compute/plugins';
import { checkPoint, defineContract, defineModel, estimate, math, referencePrice } from '@tailrun/pricing';
import { exampleFile, ownHeston, squareRootCev } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { resolvePoint } from '../../src/point/resolve';

const number = { type: 'number' };
const lognormal = (carry, volatility, dt, z) =>
  math.exp((carry - (volatility * volatility) / 2) * dt + volatility * Math.sqrt(dt) * z);

/** Black–Scholes with no more than a step, and exact on any grid. */
const gbm = defineModel({
  type: 'gbm',
  parameters: { volatility: number },
  step: (state, [z], { dt, carry }, { volatility }) => void (state[0] *= lognormal(carry, volatility, dt, z)),
});

const pair = defineModel({
  type: 'pair',
  assets: 2,
  parameters: { volatilities: { type: 'numbers' }, correlation: number },
  step(state, [z, own], { dt, carries }, { volatilities, correlation: rho }) {
    state[0] *= lognormal(carries[0], volatilities[0], dt, z);
    state[1] *= lognormal(carries[1], volatilities[1], dt, rho * z + Math.sqrt(1 - rho * rho) * own);
  },
});

/** Its step would take a spot below 0, and back. */
const bachelier = defineModel({
  type: 'bachelier',
  assets: 'any',
  step(state, normals, { dt }) {
    for (const [asset, z] of normals.entries()) state[asset] += Math.sqrt(dt) * z;
  },
});

const ruin = defineContract({ type: 'ruin', assets: 'any', payoff: ({ spots }) => Number(spots.at(-1) === 0) });
const examples = await loadPlugins(['cev.js', 'sabr.js'].map((file) => exampleFile(`plugins/${file}`)));
const plugins = [gbm, pair, bachelier, ruin, ownHeston, ...examples];

const market = { spot: 100, rate: 0.05, dividend: 0.02, volatility: 0.3 };
const european = (right, strike, maturity = 1) => ({ type: 'european', right, strike, maturity });
const truePrice = (model, contract) => {
  const { point } = checkPoint({ model, contract });
  return referencePrice(point.model, point.contract).price;
};

function expectPrice(point, price, { precision, bias = 0 }) {
  const run = estimate(point, { plugins });
  expect(run.stdError).toBeLessThan(precision * price);
  expect(Math.abs(run.estimate - price)).toBeLessThan(4 * run.stdError + bias * price);
}

const ESTIMATORS = [
  { type: 'auto', samples: 4096 },
  { type: 'mc', samples: 10_000 },
  { type: 'qmc', samples: 4096 },
  { type: 'cross-entropy', samples: 4096 },
  { type: 'subset', samples: 4000 },
  { type: 'ams', samples: 4000 },
  { type: 'mlmc', samples: 10_000, levels: 2 },
];

describe.each(ESTIMATORS)('$type', (estimator) => {
  it.each([
    { type: 'barrier', knock: 'in', lower: 85, right: 'put', strike: 100, monitoring: 'continuous', maturity: 1 },
    { type: 'lookback', right: 'call', strike: 120, monitoring: 'continuous', maturity: 1 },
  ])('bridges the steps of a model that gives no volatility, for a $type', (contract) => {
    // With the dates alone, these would be too low by 5% and by a third.
    const point = { model: { type: 'gbm', ...market }, contract, estimator, simulation: { steps: 4 } };
    expectPrice(point, truePrice({ type: 'black-scholes', ...market }, contract), { precision: 0.04, bias: 0.01 });
  });

  it('prices a contract on two assets', () => {
    const assets = { spots: [100, 90], rate: 0.05, dividends: [0, 0.1], volatilities: [0.2, 0.4], correlation: 0.6 };
    const contract = { type: 'spread', strike: 10, maturity: 1 };
    const point = { model: { type: 'pair', ...assets }, contract, estimator, simulation: { steps: 2 } };
    expectPrice(point, truePrice({ type: 'multi-black-scholes', ...assets }, contract), { precision: 0.04 });
  });

  it.each(['call', 'put'])('prices a %s on a spot that falls to 0 on a third of the paths', (right) => {
    const model = { type: 'cev', spot: 1, rate: 0, sigma: 1.3, beta: 0.5 };
    const point = { model, contract: european(right, 1), estimator, simulation: { steps: 16 } };
    expectPrice(point, squareRootCev(model, 1).call(1), { precision: 0.04, bias: 0.02 });
  });
});

describe('a spot that has fallen to 0', () => {
  const sampling = { estimator: { type: 'qmc', samples: 8192 }, simulation: { steps: 32 } };

  it.each([[[1]], [[1, 100]]])('stays at exactly 0, among the spots %j', (spots) => {
    // The reflection principle, with Broadie, Glasserman and Kou's shift of a barrier that is watched on dates.
    const chance = 2 * math.cdf(-1 - 0.5826 / Math.sqrt(32));
    const contract = { type: 'ruin', monitoring: 1, maturity: 1 };
    const point = { model: { type: 'bachelier', spots, rate: 0 }, contract, ...sampling };
    expectPrice(point, chance, { precision: 0.02, bias: 0.005 });
  });

  it('does not throw a bridge up to any height on its way down', () => {
    // The maximum of a Brownian motion from 1 passes 4 before it meets 0, and by time 1, almost as if there were no 0.
    const contract = { type: 'lookback', right: 'call', strike: 3, monitoring: 'continuous', maturity: 1 };
    const price = 2 * (math.exp(-2) / Math.sqrt(2 * Math.PI) - 2 * math.cdf(-2));
    const point = { model: { type: 'bachelier', spots: [1], rate: 0 }, contract, ...sampling };
    expectPrice(point, price, { precision: 0.06, bias: 0.01 });
  });
});

it('gives Greeks by the spot and by a parameter, where the spot can fall to 0', () => {
  const model = { type: 'cev', spot: 1, rate: 0, sigma: 1, beta: 0.5 };
  const point = { model, contract: european('call', 1), greeks: ['delta', 'model.sigma'], simulation: { steps: 32 } };
  const { outputs } = estimate({ ...point, estimator: { type: 'auto', samples: 8192 } }, { plugins });
  for (const [name, field] of Object.entries({ delta: 'spot', 'model.sigma': 'sigma' })) {
    const [down, up] = [0.999, 1.001].map((value) => squareRootCev({ ...model, [field]: value }, 1).call(1));
    const slope = (up - down) / 0.002;
    expect(outputs[name].stdError).toBeLessThan(0.02 * slope);
    expect(Math.abs(outputs[name].estimate - slope)).toBeLessThan(4 * outputs[name].stdError + 0.005 * slope);
  }
});

it('prices the examples', () => {
  const sampling = { estimator: { type: 'qmc', samples: 16_384 }, simulation: { steps: 64 } };
  const cev = { type: 'cev', spot: 100, rate: 0.05, dividend: 0.1, sigma: 2, beta: 0.5 };
  const sabr = { type: 'sabr', spot: 0.5, rate: 0, alpha: 0.5, beta: 0.5, nu: 0.4, rho: 0 };
  expect(squareRootCev(cev, 1.2).call(100)).toBeCloseTo(5.53356595, 7);
  expectPrice({ model: cev, contract: european('call', 100, 1.2), ...sampling }, 5.53356595, { precision: 0.003 });
  expectPrice({ model: sabr, contract: european('call', 0.5, 2), ...sampling }, 0.193837, { precision: 0.01 });
  const rare = { model: cev, contract: european('call', 250, 1.2), estimator: { type: 'auto', samples: 4096 } };
  const price = squareRootCev(cev, 1.2).call(250);
  expectPrice({ ...rare, simulation: { steps: 64 } }, price, { precision: 0.01, bias: 0.03 });
});

it("gives a step its time, and the curves' means over it", () => {
  const seen = [];
  const watcher = defineModel({
    type: 'watcher',
    parameters: { event: { type: 'time', default: '73D' }, note: { type: 'text' } },
    step: (_state, _normals, over, { event, note }) => void seen.push({ ...over, event, note }),
  });
  const rate = { times: [1, 2], zeroRates: [0.01, 0.02] };
  const model = { type: 'watcher', spot: 1, rate, dividend: 0.01, note: '6M' };
  const point = { model, contract: european('call', 1, 2), estimator: { type: 'mc', samples: 2 } };
  estimate({ ...point, simulation: { steps: 2 } }, { plugins: [watcher] });
  const [late, early] = [expect.closeTo(0.02, 12), expect.closeTo(0.03, 12)];
  expect(seen.at(-1)).toEqual({ time: 1, dt: 1, rate: early, carry: late, carries: [late], event: 0.2, note: '6M' });
});

describe('the probes', () => {
  const modelOf = (model, more = []) =>
    resolvePoint({ model, contract: european('call', 100) }, { plugins: [...plugins, ...more] }).problem.model;
  const heston = { type: 'own-heston', spot: 100, rate: 0, v0: 0.04, kappa: 2, theta: 0.04, xi: 0.2, rho: -0.6 };

  it('find the closest Black–Scholes model', () => {
    const [{ volatility, loadings }] = modelOf(heston).assets;
    expect(volatility).toBeCloseTo(0.2, 1.5);
    expect(loadings).toEqual([expect.closeTo(0.8, 6), expect.closeTo(-0.6, 6)]);
  });

  it('take diffusions for what they are', () => {
    const sabr = { type: 'sabr', spot: 0.02, rate: 0, alpha: 0.2, beta: 0.3, nu: 1.5, rho: -0.9 };
    const cev = { type: 'cev', spot: 1, rate: 0.3, sigma: 3, beta: 0.5 };
    const models = [heston, { ...heston, v0: 0, xi: 2, kappa: 20 }, sabr, cev, { type: 'gbm', ...market }];
    expect(models.filter((model) => modelOf(model).jumps)).toEqual([]);
  });

  it.each([
    ['jumps', ([z, draw, size], dt) => 0.2 * Math.sqrt(dt) * z + (math.cdf(draw) < 0.1 * dt ? 0.1 * size : 0)],
    ['coin tosses', ([z], dt) => 0.2 * Math.sqrt(dt) * Math.sign(z)],
    ['a step of fixed length', ([z]) => 0.01 * z],
  ])('keep mlmc from a model with %s', (_, move) => {
    const step = (state, normals, { dt }) => void (state[0] *= 1 + move(normals, dt));
    const odd = defineModel({ type: 'odd', drivers: 3, step });
    const point = { model: { type: 'odd', spot: 1, rate: 0 }, contract: european('call', 1) };
    const { issues } = checkPoint({ ...point, estimator: { type: 'mlmc' } }, { plugins: [odd] });
    expect(issues[0].message).toMatch(/^mlmc needs .*Brownian.* These would work: auto, mc/);
  });
});

describe('a mistake', () => {
  const step = () => {};
  const price = (definition, estimator = 'mc') => {
    const point = { model: { type: 'faulty', spot: 2, rate: 0 }, contract: european('call', 1) };
    const own = [defineModel({ type: 'faulty', step, ...definition })];
    return estimate({ ...point, estimator: { type: estimator } }, { seed: 9, plugins: own });
  };

  it.each([
    [{ step: undefined }, /The model "faulty" is not well defined. step: /],
    [{ type: 'heston' }, /clashes with the built-in model heston/],
    [{ parameters: { Spot: number } }, /parameters.Spot: is a field that every model has/],
    [{ drivers: 0 }, /"faulty".*drivers/],
    [{ drivers: () => 1.5 }, /the model faulty needs from 1 to \d+ drivers, not 1.5/],
    [{ start: () => [0.04, 2] }, /the model faulty must start with a state that begins with today's spots/],
    [{ start: ({ spot, v0 }) => [spot, v0] }, /the model faulty starts with undefined as state\[1\]/],
    [{ start: ({ spot }) => spot }, /the model faulty could not start: it returned 2/],
    [{ check: () => 'no such market' }, /model: no such market/],
  ])('in a definition is named: %o', (definition, message) => {
    expect(() => price(definition)).toThrow(message);
  });

  it.each([
    [(state) => state.x.y, /^With seed 9, the step of faulty threw: /],
    [(state) => [2 * state[0]], /^With seed 9, the step of faulty returned a list. It must change state in place/],
    [
      (state, normals) => (state[0] += normals[1]),
      /^With seed 9, the step of faulty at time 0 took a spot from 2 to NaN/,
    ],
  ])('in a step names the seed: %s', (faultyStep, message) => {
    for (const estimator of ['mc', 'auto', 'ams', 'mlmc']) {
      expect(() => price({ step: faultyStep }, estimator)).toThrow(message);
    }
  });
});
