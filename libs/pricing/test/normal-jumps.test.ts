// Merton's and Bates's models.
import { checkPoint, defineModel, estimate, referencePrice } from '@tailrun/pricing';
import { describe, expect, it } from 'vitest';
import { bates, blackScholes, heston, merton } from './support/catalogue';
import { expectAgreement, warningCodes } from './support/statistics';

const option = (type, right, strike, maturity = 0.5) => ({ type, right, strike, maturity });
const [call, put] = ['call', 'put'].map((right) => (strike, maturity) => option('european', right, strike, maturity));

function reference(model, contract, options) {
  const { point } = checkPoint({ model, contract }, options);
  return referencePrice(point.model, point.contract, options)?.price;
}

const fitted = { spot: 100, rate: 0.03, lambda: 0.507, jumpMean: -0.0976, jumpVolatility: 0.155 };
const fittedMerton = { type: 'merton', ...fitted, volatility: 0.147 };
const fittedBates = {
  type: 'bates',
  ...fitted,
  dividend: 0.015,
  v0: 0.05,
  kappa: 2.05,
  theta: 0.0502,
  xi: 0.623,
  rho: -0.7,
};
const rough = {
  ...bates,
  v0: 0.03,
  kappa: 1.2,
  theta: 0.06,
  xi: 0.9,
  lambda: 1.5,
  jumpMean: -0.08,
  jumpVolatility: 0.12,
};

describe.each([
  // By Fourier inversion, in a program that shares nothing with this one.
  ['a Merton put at 3e-10', fittedMerton, put(14.4), 3.379997263e-10],
  ['a Merton digital call at 8e-9', fittedMerton, option('digital', 'call', 293), 8.386276375e-9],
  ['a Bates put at 3e-6', fittedBates, put(14.8), 3.034053999e-6],
  ['a Bates digital call at 8e-9', fittedBates, option('digital', 'call', 299), 8.268203343e-9],
  // By QuantLib 1.29's BatesEngine, which gives Merton's price with a `xi` of 1e-4.
  ["a Bates put where Feller's condition fails", rough, put(70, 2), 2.8679926088722],
  ['a short Bates call', rough, call(125, 0.25), 0.083618254521013],
  [
    'a Merton put with six jumps',
    { ...merton, lambda: 6, jumpMean: -0.03, jumpVolatility: 0.1 },
    put(80, 1),
    3.5267701464,
  ],
])('%s', (_, model, contract, price) => {
  it('has that reference price', () => expect(reference(model, contract) / price).toBeCloseTo(1, 7));
  it('is priced by auto', () => expectAgreement(estimate({ model, contract }, { seed: 1 }), price, 0.04));
});

describe('the reference', () => {
  it.each([
    [
      { ...merton, lambda: 0 },
      { ...blackScholes, volatility: merton.volatility },
    ],
    [{ ...bates, lambda: 0 }, heston],
    [{ ...bates, jumpMean: 0, jumpVolatility: 0 }, heston],
    [{ ...bates, xi: 0, v0: 0.04, theta: 0.04 }, merton],
  ])('of %j is that of the simpler model', (model, simpler) => {
    expect(reference(model, put(60)) / reference(simpler, put(60))).toBeCloseTo(1, 8);
  });

  it('is a Poisson tail where the jumps have one size and nothing else moves', () => {
    const model = { ...merton, rate: 0, dividend: 0, volatility: 0, lambda: 4, jumpMean: -0.1, jumpVolatility: 0 };
    const afterJumps = (n) => 100 * Math.exp(-0.1 * n - 2 * Math.expm1(-0.1));
    let [chance, tail] = [Math.exp(-2), 0];
    for (let n = 1; n < 80; n++) tail += (chance *= 2 / n) * (n > 15);
    expect(reference(model, option('digital', 'put', afterJumps(15.5))) / tail).toBeCloseTo(1, 8);
  });

  it("is withheld from a user's model of the same type", () => {
    const own = defineModel({ type: 'merton', parameters: {}, drivers: 1, start: ({ spot }) => [spot], step() {} });
    const [model, options] = [{ type: 'merton', spot: 100, rate: 0 }, { plugins: [own] }];
    expect(
      estimate({ model, contract: call(90), estimator: { type: 'mc', samples: 10 } }, options).estimate,
    ).toBeCloseTo(10);
    expect(reference(model, call(90), options)).toBeUndefined();
  });
});

describe.each([fittedMerton, fittedBates])('under $type', (model) => {
  it('a remote knock-in whose strike is beyond its barrier is worth the vanilla', () => {
    const contract = { ...put(14), type: 'barrier', knock: 'in', lower: 15, monitoring: 4 };
    expectAgreement(estimate({ model, contract }, { seed: 1 }), reference(model, put(14)), 0.06);
  });

  it('an average on uneven dates follows the curves', () => {
    const [times, zeroRates] = [
      [0.1, 0.9, 1],
      [0.12, 0.02, 0.03],
    ];
    const run = estimate({
      model: { ...model, rate: { times, zeroRates }, dividend: 0 },
      contract: { ...option('asian', 'call', 0, 1), monitoring: times },
      estimator: { type: 'qmc' },
      simulation: { steps: 6 },
    });
    const forwards = times.map((time, i) => 100 * Math.exp(zeroRates[i] * time));
    expectAgreement(run, (Math.exp(-0.03) * (forwards[0] + forwards[1] + forwards[2])) / 3, 5e-4);
  });
});

it('plain paths take thousands of jumps', () => {
  const model = { ...merton, lambda: 1000, jumpMean: -0.002, jumpVolatility: 0.005 };
  const run = estimate({ model, contract: call(100, 3), estimator: { type: 'mc' } });
  expectAgreement(run, reference(model, call(100, 3)), 0.01);
});

it('a Bates call of infinite variance is priced under the share measure, and warned of otherwise', () => {
  const point = { model: { ...bates, kappa: 0.5, xi: 1, rho: 0.7, jumpVolatility: 0.4 }, contract: call(150, 3) };
  expectAgreement(estimate(point), reference(point.model, point.contract), 0.015);
  expect(warningCodes(estimate({ ...point, estimator: { type: 'mc', samples: 100 } }))).toContain('infinite-variance');
});

it.each([merton, bates])(
  'a $type call is priced even if jumps so wide that no plain path shows them carry it',
  (model) => {
    const point = { model: { ...model, jumpMean: 1, jumpVolatility: 1.5 }, contract: call(100) };
    expectAgreement(estimate(point), reference(point.model, point.contract), 0.005);
  },
);

it('mlmc refuses Bates, whose grids cannot share their jumps', () => {
  const { issues } = checkPoint({ model: bates, contract: call(100), estimator: { type: 'mlmc' } });
  expect(issues[0].message).toMatch(/needs a model without jumps, whose normals/);
});
