// Every estimator on trades whose price is one integral, over the spot on the day of a dividend.
import { normalCdf } from '@tailrun/kernels';
import { checkPoint, estimate } from '@tailrun/pricing';
import { describe, expect, it } from 'vitest';
import { simpson } from '../references/support';
import { estimatorTypes, heston, kou, takesTolerance } from '../support/catalogue';
import { expectAgreement } from '../support/statistics';

// The forward rate is 20% up to the dividend and 5% after it, and the volatility 40% and then 20%.
const [DATE, AMOUNT] = [0.25, 10];
const early = { interest: 0.05, variance: 0.04 };
const late = { interest: 0.0375, variance: 0.03 };
const market = {
  spot: 100,
  rate: { times: [DATE, 1], zeroRates: [0.2, 0.0875] },
  cashDividends: [{ time: '3M', amount: AMOUNT }],
};
const model = {
  type: 'black-scholes',
  ...market,
  volatility: { times: [DATE, 1], volatilities: [0.4, Math.sqrt(0.07)] },
};

/** The value today of f(the spot after the dividend, the spot before it), paid then, where the first lies in a range. */
function overSpot(f, lowest = 1e-9, highest = 1000) {
  const [deviation, mean] = [Math.sqrt(early.variance), early.interest - early.variance / 2];
  const [from, to] = [lowest, highest].map((spot) => (Math.log((spot + AMOUNT) / 100) - mean) / deviation);
  const weighted = (z) => {
    const before = 100 * Math.exp(mean + deviation * z);
    return (f(before - AMOUNT, before) * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
  };
  return Math.exp(-early.interest) * simpson(weighted, from, to, 2000);
}

const depth = (spot, strike) =>
  (Math.log(spot / strike) + late.interest - late.variance / 2) / Math.sqrt(late.variance);
const digital = (spot, strike) => Math.exp(-late.interest) * normalCdf(depth(spot, strike));
const call = (spot, strike) =>
  strike <= 0
    ? spot - strike * Math.exp(-late.interest)
    : spot * normalCdf(depth(spot, strike) + Math.sqrt(late.variance)) - strike * digital(spot, strike);

/** The chance that a continuous barrier at 80 is never touched, by the reflection principle in each period. */
function staysAbove(after, before) {
  const first = 1 - Math.exp((-2 * Math.log(100 / 80) * Math.log(before / 80)) / early.variance);
  const mirrored = (80 / after) ** ((2 * late.interest) / late.variance - 1) * digital((80 * 80) / after, 80);
  return first * (digital(after, 80) - mirrored);
}

const barrier = { type: 'barrier', right: 'call', strike: 95, lower: 85, upper: 115, monitoring: [DATE] };
const survivors = overSpot((spot) => call(spot, 95), 85, 115);
const inside = overSpot(() => 1, 85, 115);

const trades = [
  [
    'a short call',
    { type: 'european', right: 'call', strike: 110, notional: -50 },
    -50 * overSpot((spot) => call(spot, 110)),
  ],
  ['a digital', { type: 'digital', right: 'call', strike: 110 }, overSpot((spot) => digital(spot, 110))],
  ['a knock-out', { ...barrier, knock: 'out' }, survivors],
  [
    'a knock-out with a rebate',
    { ...barrier, knock: 'out', rebate: 9 },
    survivors + 9 * (Math.exp(-early.interest) - inside),
  ],
  [
    'a knock-in with a rebate',
    { ...barrier, knock: 'in', rebate: 9 },
    overSpot((spot) => call(spot, 95)) - survivors + 9 * inside * Math.exp(-late.interest),
  ],
  [
    'a continuous no-touch',
    { type: 'touch', knock: 'out', lower: 80, monitoring: 'continuous' },
    overSpot(staysAbove, 80),
  ],
  [
    'a seasoned Asian',
    { type: 'asian', right: 'call', strike: 100, monitoring: [0, DATE, 1], pastFixings: [90] },
    overSpot((spot) => call(spot, 400 - 190 - spot) / 4),
  ],
].map(([name, contract, price]) => [name, { ...contract, maturity: 1 }, price]);

it.each(estimatorTypes)('%s prices them or refuses', (type) => {
  const estimator = { type, ...(takesTolerance(type) ? { relativeTolerance: 0.02 } : { samples: 10_000 }) };
  const simulation = takesTolerance(type) ? { scheme: 'milstein' } : { steps: 4 };
  const accepted = trades.filter(([, contract]) => checkPoint({ model, contract, estimator, simulation }).point);
  expect(accepted).not.toHaveLength(0);
  for (const [, contract, price] of accepted) {
    expectAgreement(estimate({ model, contract, estimator, simulation }), price, 0.03);
  }
});

it('smc refuses a rebate, which the paths that it leaves out would pay', () => {
  const contract = { ...barrier, knock: 'out', rebate: 9, maturity: 1 };
  expect(checkPoint({ model, contract, estimator: { type: 'smc' } }).issues).toMatchObject([
    { path: ['estimator', 'type'], message: expect.stringMatching(/no rebate.*would work: auto/) },
  ]);
});

it('auto follows a dividend far into the tail', () => {
  const contract = { type: 'european', right: 'call', strike: 500, maturity: 1 };
  expectAgreement(
    estimate({ model, contract }),
    overSpot((spot) => call(spot, 500)),
    0.01,
  );
});

describe.each([
  { ...heston, xi: 1.5, rho: 0.7 },
  { ...kou, etaUp: 1.8 },
])('under the share measure of $type', (heavy) => {
  const point = { model: { ...heavy, ...market, dividend: 0 }, simulation: { steps: 64 } };
  const forward = (100 * Math.exp(early.interest) - AMOUNT) * Math.exp(late.interest);
  const discount = Math.exp(-early.interest - late.interest);

  it('a dividend lowers the forward', () => {
    const contract = { type: 'european', right: 'call', strike: 0, maturity: 1 };
    expectAgreement(
      estimate({ ...point, contract, estimator: { type: 'cross-entropy', samples: 4000 } }),
      discount * forward,
      0.003,
    );
  });
});
