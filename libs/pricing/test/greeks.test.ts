import { normalCdf } from '@tailrun/kernels';
import { checkPoint, defineContract, defineModel, estimate, referenceOutputs } from '@tailrun/pricing';
import { outputsCases } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { bates, blackScholes, heston, kou, localVolatility, merton, models, twoAssets } from './support/catalogue';
import { SIGMAS, average, expectAgreement, warningCodes } from './support/statistics';

const FIVE = ['delta', 'gamma', 'vega', 'rho', 'theta'];
const call = { type: 'european', right: 'call', strike: 110, maturity: 1 };
const digital = { ...call, type: 'digital' };
const knockOut = { ...call, type: 'barrier', knock: 'out', strike: 100, monitoring: 'continuous' };
const lookback = { ...call, type: 'lookback', monitoring: 4 };
const small = { type: 'auto', samples: 8192 };

function truthOf(point) {
  const found = referenceOutputs(checkPoint(point).point);
  return Object.fromEntries(Object.entries(found).map(([name, { value }]) => [name, value]));
}

/** Each is within its own error of the truth, and that error within a share of it. */
function expectRight(run, truth, relativeError) {
  expect(Object.keys(run.outputs).sort()).toEqual(Object.keys(truth).sort());
  for (const [name, value] of Object.entries(truth)) {
    const { estimate, stdError } = run.outputs[name];
    expect(stdError, name).toBeLessThan(relativeError * Math.abs(value));
    expect(Math.abs(estimate - value), `${name}: ${estimate} against ${value}`).toBeLessThan(SIGMAS * stdError);
  }
}

function expectClose(found, truth) {
  for (const [name, value] of Object.entries(truth)) expect(found[name] / value, name).toBeCloseTo(1, 4);
}

const density = (x) => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);

describe('references', () => {
  it("are Black and Scholes's own formulas, in their units", () => {
    const { spot, rate, dividend, volatility } = blackScholes;
    const d1 = (Math.log(spot / 110) + rate - dividend) / volatility + volatility / 2;
    const [held, owed] = [spot * Math.exp(-dividend), 110 * Math.exp(-rate) * normalCdf(d1 - volatility)];
    const vega = held * density(d1);
    expectClose(truthOf({ model: blackScholes, contract: call, greeks: [...FIVE, 'contract.strike'] }), {
      delta: (held * normalCdf(d1)) / spot,
      gamma: vega / (spot * spot * volatility),
      vega,
      rho: owed,
      theta: (-vega * volatility) / 2 - rate * owed + dividend * held * normalCdf(d1),
      'contract.strike': -owed / 110,
    });
  });

  it.each(['black-scholes-corridor-3.2', 'heston-vanilla-5.1', 'kou-vanilla-8.0'])('agree with %s', (name) => {
    const { id, outputs, ...point } = outputsCases.find((one) => one.id === `greeks-${name}`);
    expectClose(truthOf(point), outputs);
  });

  it('move a curve in parallel, and keep its quotes on their dates', () => {
    const rate = { times: [0.5, 1], discountFactors: [0.99, Math.exp(-0.04)] };
    const model = { ...blackScholes, rate, volatility: { times: [0.01, 1], volatilities: [0.4, 0.25] } };
    const flat = truthOf({ model: blackScholes, contract: call, greeks: FIVE });
    expectClose(truthOf({ model, contract: call, greeks: FIVE }), flat);
  });

  it('let a continuous mean run on as today moves, as one over many dates does', () => {
    const thetaOf = (monitoring) => {
      const contract = { ...call, type: 'asian', average: 'geometric', monitoring };
      return truthOf({ model: blackScholes, contract, greeks: ['theta'] }).theta;
    };
    expect(thetaOf('continuous') / thetaOf(2000)).toBeCloseTo(1, 2);
  });
});

describe('a run', () => {
  it.each([
    ['a far digital', blackScholes, { ...digital, strike: 300 }, [...FIVE, 'contract.strike'], 0.03],
    ['a short position', blackScholes, { ...call, notional: -3 }, [...FIVE, 'contract.notional'], 0.01],
    ['a knock-in on dates', blackScholes, { ...knockOut, knock: 'in', lower: 80, monitoring: 4 }, FIVE, 0.1],
    ['a corridor', blackScholes, { ...knockOut, lower: 95, upper: 108, monitoring: 8 }, FIVE, 0.2],
    ['a spot beside its barrier', blackScholes, { ...knockOut, lower: 99.9 }, [...FIVE, 'contract.lower'], 0.03],
    ['a rebate', blackScholes, { ...knockOut, upper: 125, rebate: 3 }, ['vega', 'contract.rebate'], 0.1],
    ['a rebate of 0', blackScholes, { ...knockOut, lower: 90 }, ['contract.rebate'], 0.02],
    ['a lookback near its strike', blackScholes, { ...lookback, strike: 101 }, FIVE, 0.05],
    [
      'a first date tomorrow',
      blackScholes,
      { ...call, type: 'asian', average: 'geometric', monitoring: [1 / 365, 1] },
      ['delta', 'theta'],
      0.2,
    ],
    ['Heston', heston, digital, ['delta', 'theta', 'model.kappa', 'model.rho'], 0.2],
    ['a parameter on its bound', { ...heston, xi: 0 }, call, ['model.xi'], 0.2],
    [
      'the rate of jumps',
      merton,
      { ...call, right: 'put', strike: 60 },
      ['theta', 'model.lambda'],
      0.05,
      { type: 'auto' },
    ],
    ['a tail near the end of its fourth moment', { ...kou, etaUp: 4 }, call, ['delta', 'model.etaUp'], 0.05],
    ['two assets', twoAssets, { type: 'spread', strike: 10, maturity: 1 }, ['delta', 'gamma.1', 'vega'], 0.1],
  ])('of auto gives the Greeks of %s', (_name, model, contract, greeks, relativeError, estimator = small) => {
    const point = { model, contract, greeks, estimator };
    const run = estimate(point);
    expectRight(run, truthOf(point), relativeError);
    expect(run.warnings).toEqual([]);
  });

  it.each(['mc', 'qmc'])('of %s has intervals that hold', (type) => {
    const point = { model: blackScholes, contract: { ...digital, strike: 130 }, greeks: [...FIVE, 'contract.strike'] };
    const truth = truthOf(point);
    const runs = Array.from({ length: 30 }, (_, seed) =>
      estimate({ ...point, estimator: { type, samples: 8192 } }, { seed }),
    );
    const holds = runs.flatMap(({ outputs }) =>
      Object.entries(outputs).map(
        ([name, { interval }]) => +(interval[0] <= truth[name] && truth[name] <= interval[1]),
      ),
    );
    expectRight(runs[0], truth, 0.3);
    expect(average(holds)).toBeGreaterThan(0.88);
    expect(average(holds)).toBeLessThan(0.995);
  });

  it.each(models)('keeps the bits of its price, and delta and theta have their signs, under $type', (model) => {
    const contract = { type: 'multistrike', strikes: 'spots' in model ? [100, 200] : [100], maturity: 1 };
    const point = { model, contract, estimator: { type: 'qmc', samples: 2048 }, simulation: { steps: 8 } };
    const { outputs, diagnostics, pathSteps, ...price } = estimate({ ...point, greeks: ['delta', 'theta'] });
    const [delta, theta] = [outputs.delta ?? outputs['delta.0'], outputs.theta];
    expect(estimate(point)).toMatchObject(price);
    expect(delta.interval[0]).toBeGreaterThan(0.4);
    expect(delta.interval[1]).toBeLessThan(0.8);
    expect(theta.interval[1]).toBeLessThan(0);
  });

  it('keeps the bits of its price under auto, and those of one Greek when another is added', () => {
    const point = {
      model: bates,
      contract: { ...knockOut, upper: 130, rebate: 1, monitoring: 2 },
      simulation: { steps: 8 },
      estimator: { type: 'auto', samples: 1024 },
    };
    const [alone, one, two] = [[], ['delta'], ['rho', 'delta']].map((greeks) => estimate({ ...point, greeks }));
    expect([two.estimate, two.stdError]).toEqual([alone.estimate, alone.stdError]);
    expect(two.outputs.delta).toEqual(one.outputs.delta);
  });

  it("has no bias in a digital's vega, though the price goes as 1 ÷ the volatility", () => {
    const { model, contract, outputs } = outputsCases.find(({ id }) => id === 'greeks-black-scholes-asian-0.2');
    const vegas = Array.from(
      { length: 100 },
      (_, seed) => estimate({ model, contract, greeks: ['vega'] }, { seed }).outputs.vega.estimate,
    );
    const mean = average(vegas);
    const stdError = Math.sqrt(average(vegas.map((vega) => (vega - mean) ** 2)) / (vegas.length - 1));
    expectAgreement({ estimate: mean, stdError }, outputs.vega, 0.008);
  });

  it('moves a surface in parallel', () => {
    const impliedVolatilities = localVolatility.impliedVolatilities.map((row) => row.map(() => 0.25));
    const point = { contract: call, greeks: ['delta', 'vega', 'theta'] };
    const run = estimate({
      ...point,
      model: { ...localVolatility, impliedVolatilities },
      estimator: small,
      simulation: { steps: 16 },
    });
    expectRight(run, truthOf({ ...point, model: blackScholes }), 0.03);
  });

  it('gives exactly 0 where the price does not bend, and the slope of the payoff at maturity', () => {
    const floating = { ...lookback, strike: undefined };
    expect(
      estimate({ model: blackScholes, contract: floating, greeks: ['gamma'], estimator: small }).outputs.gamma.estimate,
    ).toBe(0);
    const { outputs } = estimate({ model: blackScholes, contract: { ...call, strike: 90, maturity: 0 }, greeks: FIVE });
    expect(FIVE.map((name) => outputs[name].estimate)).toEqual([expect.closeTo(1, 8), 0, 0, 0, 0]);
  });

  it('gives no error bar where no path paid', () => {
    const point = {
      model: blackScholes,
      contract: { ...call, strike: 2000 },
      estimator: { type: 'mc', samples: 1000 },
    };
    expect(estimate({ ...point, greeks: ['delta'] }).outputs.delta).toEqual({
      estimate: 0,
      stdError: null,
      interval: null,
    });
  });

  it.each([
    [
      'whose tilt aims at its strike',
      { ...heston, cashDividends: [{ time: 0.5, share: 0.02 }] },
      { strike: 140 },
      small,
      0.05,
    ],
    ['that nearly every path pays', heston, { right: 'put', strike: 190 }, { type: 'mc', samples: 4096 }, 0.4],
  ])(
    'has a mean and intervals that hold for the delta of a digital %s',
    (_name, model, terms, estimator, relativeError) => {
      const point = {
        model,
        contract: { ...digital, ...terms },
        simulation: { steps: 32 },
        greeks: ['delta'],
        estimator,
      };
      const truth = truthOf(point).delta;
      const deltas = Array.from({ length: 20 }, (_, seed) => estimate(point, { seed }).outputs.delta);
      const mean = average(deltas.map((delta) => delta.estimate));
      const stdError = Math.hypot(...deltas.map((delta) => delta.stdError)) / deltas.length;
      expect(stdError).toBeLessThan(relativeError * Math.abs(truth));
      expect(Math.abs(mean - truth)).toBeLessThan(SIGMAS * stdError);
      expect(deltas.filter(({ interval }) => interval[0] <= truth && truth <= interval[1]).length).toBeGreaterThan(15);
    },
  );

  it('takes one side of a kink, and says so', () => {
    const point = { model: blackScholes, contract: { ...lookback, strike: 100 }, greeks: ['delta'], estimator: small };
    const run = estimate(point);
    expect(warningCodes(run)).toEqual(['one-sided']);
    expectRight(run, truthOf({ ...point, contract: { ...lookback, strike: 90 } }), 0.02);
  });
});

describe('plug-ins', () => {
  const plugins = [
    defineModel({
      type: 'lognormal',
      parameters: { volatility: { type: 'number', min: 0 } },
      step(state, [z], { dt, carry }, { volatility }) {
        state[0] *= Math.exp((carry - volatility ** 2 / 2) * dt + volatility * Math.sqrt(dt) * z);
      },
    }),
    defineContract({
      type: 'early-coupon',
      parameters: { level: { type: 'number' }, coupon: { type: 'number' }, count: { type: 'integer', default: 1 } },
      payoff: ({ spots, toMaturity }, { level, coupon }) => spots[2] + (spots[1] > level ? coupon * toMaturity[1] : 0),
    }),
    defineContract({ type: 'highest', payoff: ({ spots }) => Math.max(...spots, 100) - 100 }),
  ];
  const early = { type: 'early-coupon', level: 101, coupon: 2, monitoring: [1 / 365, 1], maturity: 1 };

  it.each(['black-scholes', 'lognormal'])(
    'have the Greeks of a small coupon that is decided tomorrow, under %s',
    (type) => {
      const model = { ...blackScholes, dividend: 0 };
      const coupon = { ...digital, strike: 101, payout: 2, maturity: 1 / 365 };
      const { delta, gamma, ...byStrike } = truthOf({
        model,
        contract: coupon,
        greeks: ['delta', 'gamma', 'contract.strike'],
      });
      const point = { model: { ...model, type }, contract: early, greeks: ['delta', 'gamma', 'contract.level'] };
      const run = estimate({ ...point, estimator: { type: 'qmc' }, simulation: { steps: 2 } }, { plugins });
      expectRight(run, { delta: 1 + delta, gamma, 'contract.level': byStrike['contract.strike'] }, 0.25);
    },
  );

  it('get a warning on a kink that they do not declare', () => {
    const point = { model: blackScholes, contract: { type: 'highest', monitoring: 2, maturity: 1 }, greeks: ['gamma'] };
    expect(warningCodes(estimate({ ...point, estimator: { type: 'qmc', samples: 8192 } }, { plugins }))).toEqual([
      'bump-bias',
    ]);
  });

  it('have no derivative by an integer', () => {
    const { issues } = checkPoint({ model: blackScholes, contract: early, greeks: ['contract.count'] }, { plugins });
    expect(issues[0].message).toMatch(/^contract.count is a whole number/);
  });
});

it.each([
  ['vanna', /^vanna is not a Greek. Ask for delta/],
  ['estimator.samples', /is not a Greek/],
  ['delta.0', /names no asset/],
  ['vega', /heston has no such field.*model.v0/],
  ['model.kapa', /is not a field of this model.*model.kappa/],
  ['contract.lower', /is not a field of this contract/],
  ['model.constructor', /is not a field/],
  ['contract.right', /is not a number/],
  ['contract.monitoring', /is a whole number/],
])('refuses %s', (name, message) => {
  const contract = { ...knockOut, upper: 130, monitoring: 12 };
  expect(checkPoint({ model: heston, contract, greeks: ['theta', name] }).issues).toEqual([
    { path: ['greeks', 1], message: expect.stringMatching(message) },
  ]);
});

it('names the estimators that give Greeks', () => {
  const { issues } = checkPoint({ model: heston, contract: call, estimator: { type: 'ams' }, greeks: ['delta'] });
  expect(issues[0].message).toBe('ams gives no Greeks. These do: auto, mc, qmc');
});
