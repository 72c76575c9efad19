// The meaning of times, curves, dividends and the fields of seasoned trades, on paths that are known.
import {
  canonicalPoint,
  checkPoint,
  defineContract,
  defineEstimator,
  estimate,
  referencePrice,
} from '@tailrun/pricing';
import { describe, expect, it } from 'vitest';
import { yearsTo } from '../../src/calendar';
import { Grid } from '../../src/problem/grid';
import { blackScholes, heston, models, problems, twoAssets } from '../support/catalogue';
import { expectAgreement, warningCodes } from '../support/statistics';

const still = { type: 'black-scholes', spot: 100, rate: 0, volatility: 0 };
const forward = { type: 'european', right: 'call', strike: 0, maturity: 1 };
const run = (model, contract) => estimate({ model, contract, estimator: { type: 'mc', samples: 2 } });

it.each([
  ['10D', undefined, 10 / 365],
  ['2W', '2027-01-04', 14 / 365],
  ['6M', undefined, 0.5],
  ['6M', '2027-01-04', 181 / 365],
  ['1M', '2027-01-31', 28 / 365],
  ['6M', '2027-08-31', 182 / 365],
  ['1Y', '2028-02-29', 1],
  ['1Y', '2027-06-01', 366 / 365],
  ['2028-01-04', '2027-01-04', 1],
])('%s from %s is %d years', (time, today, years) => expect(yearsTo(time, today)).toBe(years));

describe('on a path without noise', () => {
  const paying = (...cashDividends) => ({ ...still, cashDividends });
  const halfWay = paying({ time: 0.5, amount: 20 });
  const asian = { ...forward, type: 'asian' };
  const touch = { type: 'touch', knock: 'in', lower: 85, monitoring: 'continuous', maturity: 1 };
  const rising = { ...still, rate: 0.1 };

  it.each([
    ['dividends come in order', paying({ time: 0.6, share: 0.5 }, { time: 0.2, amount: 20 }), forward, 40],
    ['one on the last day counts', paying({ time: '12M', amount: 5 }), forward, 95],
    [
      'those past, of today or too late do not',
      paying(...[-1, 0, 1.01].map((time) => ({ time, amount: 5 }))),
      forward,
      100,
    ],
    ['the spot stops at 0', paying({ time: 0.5, amount: 150 }), { ...forward, right: 'put', strike: 10 }, 10],
    [
      'and so does a geometric mean',
      paying({ time: 1, amount: 150 }),
      { ...asian, average: 'geometric', monitoring: 500 },
      0,
    ],
    ['a fixing sees the drop', paying({ time: 0.3, amount: 10 }), { ...asian, monitoring: 10 }, 92],
    ['a continuous mean sees both sides of it', halfWay, { ...asian, monitoring: 'continuous' }, 90],
    ['a drop can touch a barrier', halfWay, touch, 1],
    ['even on the last day', paying({ time: 1, amount: 20 }), touch, 1],
    ['but not one that is no longer watched', halfWay, { ...touch, monitoring: [0.25] }, 0],
    [
      'a maximum is seen before the drop',
      { ...halfWay, rate: 0.1 },
      { ...forward, type: 'lookback', monitoring: 'continuous' },
      100 * Math.exp(-0.05),
    ],
    ['a strike may be below 0', still, { ...asian, strike: -5, monitoring: 2 }, 105],
    ['fixings weigh as dates do', still, { ...asian, pastFixings: [40], monitoring: [0, 0.5] }, 80],
    [
      'a curve keeps its last slope',
      { ...still, dividend: { times: [0, 0.25, 0.5], discountFactors: [1, 1, 0.9] } },
      forward,
      72.9,
    ],
    ['a touch is paid on its date', rising, { ...touch, upper: 104, monitoring: 4, paidAt: 'touch' }, Math.exp(-0.05)],
    ['or at its instant', rising, { ...touch, upper: 104, paidAt: 'touch' }, 100 / 104],
    ["today's spot touches, even with dates", rising, { ...touch, upper: 100, monitoring: [0.5], paidAt: 'touch' }, 1],
    ['a notional may be 0', blackScholes, { ...forward, notional: 0 }, 0],
  ])('%s', (_name, model, contract, price) => expect(run(model, contract).estimate).toBeCloseTo(price, 9));

  it('each asset has its own dividends', () => {
    const model = {
      ...twoAssets,
      rate: 0,
      volatilities: [0, 0],
      dividends: [0, 0],
      cashDividends: [{ time: 0.5, amount: 5, asset: 1 }],
    };
    expect(run(model, { type: 'spread', strike: 0, maturity: 1 }).estimate).toBeCloseTo(15, 9);
  });

  it('a plug-in sees its list of dates, and keeps a notional of its own', () => {
    const own = defineContract({
      type: 'own',
      parameters: { notional: { type: 'number' } },
      payoff: ({ spots, times }, { monitoring, notional }) => notional * spots[monitoring] * times[monitoring],
    });
    const contract = { type: 'own', notional: -2, monitoring: ['3M', '9M'], maturity: 1 };
    expect(estimate({ model: halfWay, contract, estimator: { type: 'mc' } }, { plugins: [own] }).estimate).toBeCloseTo(
      -120,
      9,
    );
  });
});

it('volatilities that change apart keep the correlation of each instant', () => {
  // Each asset moves while the other stands still, so their final spots are independent.
  const times = [0.5, 1];
  const byTerm = [
    [0.2 * Math.SQRT2, 0.2],
    [0, 0.3],
  ].map((volatilities) => ({ times, volatilities }));
  const contract = { type: 'spread', strike: 10, maturity: 1 };
  const { price } = referencePrice({ ...twoAssets, volatilities: [0.2, 0.3], correlation: 0 }, contract);
  const model = { ...twoAssets, volatilities: byTerm, correlation: 0.9 };
  expectAgreement(estimate({ model, contract }), price, 0.002);
  expect(referencePrice(model, contract)).toBeNull();
});

it.each([
  ['one barrier', { upper: 103 }],
  ['two', { lower: 90, upper: 125 }],
  ['a narrow corridor', { lower: 99.9, upper: 100.2 }],
])('the time of a touch is right within one long step: %s', (_name, levels) => {
  // Discounting from the middle of the step would be 0.1% to 0.2% off.
  const model = { ...blackScholes, rate: 0.004 };
  const contract = { type: 'touch', knock: 'in', ...levels, monitoring: 'continuous', maturity: 1, payout: 1 };
  const [early, late] = ['touch', 'maturity'].map((paidAt) => ({ ...contract, paidAt }));
  const simulated = (one) => estimate({ model, contract: one, estimator: { type: 'mc', samples: 20_000 } }).estimate;
  const interest = referencePrice(model, early).price - referencePrice(model, late).price;
  expect((simulated(early) - simulated(late)) / interest).toBeCloseTo(1, 1.7);
});

describe('at maturity 0', () => {
  it.each(models)('$type gives the intrinsic value', (model) => {
    const weights = model.spots?.map((_, asset) => Number(asset === 0)) ?? [1];
    const contract = { type: 'basket', right: 'put', weights, strike: 130, maturity: '0D', notional: -2 };
    expect(estimate({ model, contract })).toMatchObject({ estimate: -60, stdError: 0, discretisationBias: 0 });
  });

  it('every contract is worth what it would be a moment earlier', () => {
    for (const { contract } of problems.filter(({ model }) => model === blackScholes)) {
      for (const spot of [70, 101, 140]) {
        const expiring = estimate({
          model: { ...heston, spot },
          contract: { ...contract, maturity: 0 },
          estimator: { type: 'smc' },
        });
        expect(expiring.estimate).toBeCloseTo(run({ ...still, spot }, contract).estimate, 9);
      }
    }
  });
});

describe('a short position', () => {
  const [long, short] = [3, -3].map((notional) => ({
    model: heston,
    contract: { ...forward, strike: 110, notional },
    simulation: { steps: 32 },
  }));

  it('mirrors a long one', () => {
    const [bought, sold] = [long, short].map((point) =>
      estimate({ ...point, estimator: { type: 'auto', samples: 2048 } }),
    );
    expect(sold).toMatchObject({
      estimate: -bought.estimate,
      interval: [-bought.interval[1], -bought.interval[0]],
      discretisationBias: -bought.discretisationBias,
      probability: bought.probability,
    });
  });

  it("shows in a plug-in estimator's payoffs, and so in its outputs", () => {
    const own = defineEstimator({
      type: 'one-path',
      run({ problem }) {
        const [payoff] = problem.evaluate(new Float64Array(problem.dimension)).payoffs;
        return { estimate: payoff, outputs: { half: { estimate: payoff / 2 } } };
      },
    });
    const point = { model: still, contract: { ...forward, notional: -3 }, estimator: { type: 'one-path' } };
    expect(estimate(point, { plugins: [own] })).toMatchObject({
      estimate: -300,
      outputs: { half: { estimate: -150 } },
    });
  });
});

it('writing a default changes no seed', () => {
  const asian = { ...forward, type: 'asian', monitoring: 2 };
  const canonical = (model, contract) => canonicalPoint(checkPoint({ model, contract }).point);
  const defaults = { notional: 1, average: 'arithmetic', pastFixings: [] };
  expect(canonical({ ...still, cashDividends: [] }, { ...asian, ...defaults })).toBe(canonical(still, asian));
});

it.each([
  [{ type: 'barrier', knock: 'out', strike: 130, upper: 120, monitoring: 2 }, ['cannot-pay']],
  [{ type: 'barrier', knock: 'out', strike: 130, upper: 120, monitoring: [0.5] }, []],
  [{ type: 'barrier', knock: 'out', strike: 90, lower: 100, monitoring: 2, rebate: 1 }, ['barrier-touched']],
  [{ type: 'lookback', strike: 90, extremum: 95, monitoring: 2 }, ['extremum-passed']],
])('%j warns of %j', (terms, codes) => {
  const contract = { ...forward, ...terms };
  expect(warningCodes(estimate({ model: blackScholes, contract })).slice(0, 1)).toEqual(codes);
});

it('a grid ends a step on each break, and gives up the breaks before the dates', () => {
  const schedule = { maturity: 1, monitoring: 2, breaks: [0.75, 0.1, 0.5 + 1e-15, 0.1, 0, 3] };
  const endsOf = (steps) => new Grid(schedule, steps).steps.map(({ end, endsOnDate }) => (endsOnDate ? [end] : end));
  expect(endsOf(4)).toEqual([0.1, [0.5], 0.75, [1]]);
  expect(endsOf(2)).toEqual([[0.5], [1]]);
  expect([4, 2].map((steps) => new Grid(schedule, steps).seesAllDates)).toEqual([true, false]);
});

const asian = { type: 'asian', monitoring: 2 };

it.each([
  ['contract.maturity', 'needs today', {}, { maturity: '2027-06-01' }],
  ['contract.maturity', 'has passed', { asOf: '2027-06-02' }, { maturity: '2027-06-01' }],
  ['contract.maturity', 'limit of 100 years', {}, { maturity: '101Y' }],
  ['contract.maturity', 'a tenor such as 6M', {}, { maturity: '1.5Y' }],
  ['contract.monitoring.1', 'later than', {}, { ...asian, monitoring: ['6M', 0.5] }],
  ['contract.monitoring.1', 'after maturity', {}, { ...asian, monitoring: [0.5, '13M'] }],
  ['contract.pastFixings', 'needs monitoring dates', {}, { ...asian, monitoring: 'continuous', pastFixings: [1] }],
  ['model.rate', 'either zeroRates or', { rate: { times: [1] } }, {}],
  ['model.rate.times', 'is required', { rate: { zeroRates: [0.1] } }, {}],
  ['model.rate.zeroRates', 'there are 2 times', { rate: { times: [1, 2], zeroRates: [0.1] } }, {}],
  ['model.rate.zeroRates.0', 'Did you mean 4.8%', { rate: { times: [1], zeroRates: [4.8] } }, {}],
  ['model.dividend.discountFactors.0', 'beyond the limit', { dividend: { times: [1], discountFactors: [98] } }, {}],
  ['model.volatility.volatilities.1', 'above 0.2000', { volatility: { times: [1, 4], volatilities: [0.4, 0.19] } }, {}],
  ['model.cashDividends.0', 'either an amount or a share', { cashDividends: [{ time: 1, amount: 1, share: 0.1 }] }, {}],
])('refuses a bad %s, saying "%s"', (path, cause, model, contract) => {
  const { issues } = checkPoint({ model: { ...still, ...model }, contract: { ...forward, ...contract } });
  expect(issues.map((issue) => [issue.path.join('.'), issue.message])).toEqual([
    [path, expect.stringContaining(cause)],
  ]);
});
