// What must hold in every model, over random curves, dates and dividends.
import { checkPoint, defineModel, estimate, referencePrice, sectionSchemas } from '@tailrun/pricing';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { between, forAll, oneOf, rights } from '../references/support';
import { blackScholes, models } from '../support/catalogue';
import { expectAgreement, SIGMAS } from '../support/statistics';
import { amounts, dateIn, inMarket, markets, risingDays, shares } from './markets';

const plugins = [
  defineModel({
    type: 'own-lognormal',
    step(state, [normal], { dt, carry }) {
      state[0] *= Math.exp((carry - 0.02) * dt + 0.2 * Math.sqrt(dt) * normal);
    },
  }),
];
const allModels = [...models, { type: 'own-lognormal', spot: 100 }];

function run(model, contract, seed = 1) {
  return estimate(
    { model, contract, estimator: { type: 'qmc', samples: 8192 }, simulation: { steps: 16 } },
    { plugins, seed },
  );
}

it('has every model', () => {
  expect(new Set(models.map(({ type }) => type))).toEqual(new Set(Object.keys(sectionSchemas().model)));
});

describe.each(allModels)('under $type', (base) => {
  const drawn = { market: markets(fc.oneof(amounts, shares)), days: risingDays(365, 4), delay: oneOf(0, 20) };
  const datesOf = (days, delay) => ({ monitoring: days.map(dateIn), maturity: dateIn(days.at(-1) + delay) });

  it('the discounted spot, with its dividends, is a martingale', () => {
    forAll(8, drawn, ({ market, days, delay }) => {
      const model = inMarket(base, market);
      const spot = model.spot ?? model.spots[0];
      const meanForward = days.reduce((total, day) => total + market.forward(spot, day), 0) / days.length;
      const mean = run(model, { type: 'asian', right: 'call', strike: 0, ...datesOf(days, delay) });
      expectAgreement(mean, market.discount(days.at(-1) + delay) * meanForward, 0.003);
    });
  });

  it('in plus out makes the vanilla', () => {
    const terms = { right: rights, lower: between(70, 95), upper: between(105, 140), continuous: fc.boolean() };
    forAll(6, { ...drawn, ...terms }, ({ market, days, delay, continuous, right, lower, upper }) => {
      const model = inMarket(base, market);
      const { monitoring, maturity } = datesOf(days, delay);
      const option = { right, strike: right === 'call' ? 75 : 135, maturity };
      const barrier = { type: 'barrier', ...option, lower, upper, monitoring: continuous ? 'continuous' : monitoring };
      const [knockIn, knockOut] = ['in', 'out'].map((knock, i) => run(model, { ...barrier, knock }, 2 + i));
      const stdError = Math.hypot(knockIn.stdError, knockOut.stdError);
      const both = { estimate: knockIn.estimate + knockOut.estimate, stdError };
      expectAgreement(both, run(model, { type: 'european', ...option }), 0.015);
    });
  });
});

describe('a reference price ignores no field', () => {
  const option = { right: rights, strike: between(85, 115) };
  const levels = { knock: oneOf('in', 'out'), lower: oneOf(undefined, 85), upper: oneOf(120) };
  const kind = (type, fields) => fc.record({ type: oneOf(type), ...fields, notional: oneOf(1, -3) });
  const fixings = { average: oneOf('geometric'), pastFixings: oneOf([], [90, 120]) };
  const contracts = fc.oneof(
    kind('asian', { ...option, ...fixings }),
    kind('asian-digital', { ...option, ...fixings }),
    kind('asian', { right: oneOf('call'), strike: between(-20, 20), pastFixings: oneOf([], [130]) }),
    kind('barrier', { ...option, ...levels, rebate: oneOf(0, 5) }),
    kind('touch', { ...levels, knock: oneOf('in'), paidAt: oneOf('touch', 'maturity') }),
    kind('lookback', { right: rights, strike: oneOf(undefined, 100), extremum: oneOf(80, 115) }),
    kind('lookback-digital', { ...option, extremum: oneOf(95, 105) }),
  );
  const changes = {
    none: () => ({}),
    rate: ({ fields }) => ({ rate: fields.rate }),
    'rate alone': ({ fields }) => ({ rate: fields.rate, dividend: fields.rate }),
    volatility: ({ volatility }) => ({ volatility }),
    clock: ({ volatility }) => ({ volatility, dividend: blackScholes.rate }),
    dividends: ({ fields }) => ({ cashDividends: fields.cashDividends }),
    all: ({ fields, volatility }) => ({ ...fields, volatility }),
  };

  it.each(Object.entries(changes))('where the market changes in: %s', (_name, change) => {
    const monitoring = oneOf('continuous', 'continuous', 1, 3, [0.5, 1], [0, 0.5, 1], [0.2, 1], [0.25, 0.5]);
    let found = 0;
    forAll(60, { market: markets(shares), terms: contracts, monitoring }, ({ market, terms, monitoring }) => {
      const model = { ...blackScholes, asOf: dateIn(0), ...change(market) };
      const contract = {
        ...terms,
        monitoring,
        maturity: 1,
        ...(monitoring === 'continuous' && terms.pastFixings && { pastFixings: [] }),
      };
      const { point } = checkPoint({ model, contract });
      const reference = referencePrice(point.model, point.contract);
      if (!reference) return;
      found++;
      const { estimate: price, stdError } = run(model, contract);
      // A continuous mean is stepped. And where every path paid alike, an event of one in thousands may have been missed.
      const allowance =
        monitoring === 'continuous' || stdError < 1e-12 ? 2e-3 * Math.abs(reference.price) + 1e-4 : 1e-9;
      expect(stdError ?? 0).toBeLessThan(0.03 * Math.abs(reference.price) + 0.003);
      expect(Math.abs(price - reference.price)).toBeLessThan(SIGMAS * (stdError ?? 0) + allowance);
    });
    expect(found).toBeGreaterThan(15);
  });
});
