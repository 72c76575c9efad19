// What must hold whatever the parameters. Contracts that take the same normals see the same paths under one seed, so
// most identities hold to rounding.
import { estimate, referencePrice } from '@tailrun/pricing';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectAgreement } from './support/statistics';

const between = (min, max) =>
  fc.integer({ min: Math.round(1000 * min), max: Math.round(1000 * max) }).map((n) => n / 1000);
const market = { spot: fc.constant(100), rate: between(-0.05, 0.1), dividend: between(0, 0.05) };
const typed = (type, fields) => fc.record({ type: fc.constant(type), ...market, ...fields }, { noNullPrototype: true });

const volatility = between(0.1, 0.5);
const variances = { v0: between(0.01, 0.15), kappa: between(0, 4), theta: between(0.01, 0.15), rho: between(-1, 1) };
const jumps = { pUp: between(0, 1), etaUp: between(8, 30), etaDown: between(2, 30) };
const blackScholes = typed('black-scholes', { volatility });
// A strong positive correlation with a large ξ would leave the spot without a variance.
const heston = typed('heston', { ...variances, xi: between(0, 1), rho: between(-1, 0.2) });
const kou = typed('kou', { volatility, lambda: between(0, 4), ...jumps });
const anyModel = fc.oneof(blackScholes, heston, kou);

const option = fc.record({
  right: fc.constantFrom('call', 'put'),
  strike: between(90, 110),
  maturity: between(0.25, 1.5),
});
const monitoring = fc.constantFrom(1, 3, 6, 'continuous');

function holds(arbitraries, check, numRuns = 25) {
  fc.assert(fc.property(fc.nat(), ...arbitraries, check), { seed: 1, numRuns, endOnFailure: true });
}

function price(model, contract, seed, { samples = 501, steps = 6 } = {}) {
  return estimate({ model, contract, estimator: { type: 'mc', samples }, simulation: { steps } }, { seed });
}

const discount = ({ rate }, { maturity }) => Math.exp(-rate * maturity);

describe('on the same paths', () => {
  it('in + out = vanilla', () => {
    const levels = { lower: between(60, 101), upper: between(102, 150) };
    const barriers = fc.oneof(
      fc.record(levels),
      fc.record({ lower: levels.lower }),
      fc.record({ upper: levels.upper }),
    );
    holds(
      [anyModel, option, barriers, monitoring],
      (seed, model, terms, levels, monitoring) => {
        const [knockIn, knockOut] = ['in', 'out'].map((knock) =>
          price(model, { type: 'barrier', ...terms, ...levels, knock, monitoring }, seed),
        );
        const vanilla = price(model, { type: 'european', ...terms }, seed);
        expect(knockIn.estimate + knockOut.estimate).toBeCloseTo(vanilla.estimate, 10);
        expect(knockIn.probability + knockOut.probability).toBeCloseTo(vanilla.probability, 12);
      },
      100,
    );
  });

  const kinds = (european, asian) =>
    fc.oneof(fc.constant({ type: european }), fc.record({ type: fc.constant(asian), monitoring }));

  it('call − put = underlying − discounted strike', () => {
    holds(
      [anyModel, option, kinds('european', 'asian')],
      (seed, model, terms, kind) => {
        const worth = (changes) => price(model, { ...kind, ...terms, ...changes }, seed).estimate;
        const forward = worth({ right: 'call', strike: 0 }) - terms.strike * discount(model, terms);
        expect(worth({ right: 'call' }) - worth({ right: 'put' })).toBeCloseTo(forward, 10);
      },
      50,
    );
  });

  it('a digital call and put add up to the discounted payout', () => {
    holds([anyModel, option, kinds('digital', 'asian-digital')], (seed, model, terms, kind) => {
      const worth = (right) => price(model, { ...kind, ...terms, right, payout: 7 }, seed).estimate;
      expect(worth('call') + worth('put')).toBeCloseTo(7 * discount(model, terms), 12);
    });
  });
});

describe('the discounted spot is a martingale', () => {
  // One long step shows a wrong correction best.
  it.each([
    ['black-scholes', blackScholes],
    ['heston', heston],
    ['kou', kou],
  ])('under the default scheme of %s', (_, models) => {
    holds([models, option, fc.constantFrom(1, 2, 5)], (seed, model, { maturity }, steps) => {
      const spot = price(model, { type: 'european', right: 'call', strike: 0, maturity }, seed, {
        samples: 100_000,
        steps,
      });
      expectAgreement(spot, model.spot * Math.exp(-model.dividend * maturity), 0.003);
    });
  });

  it('for each of several correlated assets', () => {
    holds(
      [volatility, volatility, between(-1, 1), fc.constantFrom(0, 1)],
      (seed, first, second, correlation, asset) => {
        const assets = { spots: [100, 50], volatilities: [first, second], dividends: [0.01, 0.04] };
        const model = { type: 'multi-black-scholes', rate: 0.03, correlation, ...assets };
        const contract = { type: 'basket', right: 'call', weights: [1 - asset, asset], strike: 0, maturity: 1 };
        const spot = price(model, contract, seed, { samples: 100_000, steps: 2 });
        expectAgreement(spot, assets.spots[asset] * Math.exp(-assets.dividends[asset]), 0.002);
      },
    );
  });
});

describe('Black–Scholes is', () => {
  function expectBlackScholes(seed, model, volatility, terms, size) {
    const { spot, rate, dividend } = model;
    const contract = { type: 'european', ...terms };
    const truth = referencePrice({ type: 'black-scholes', spot, rate, dividend, volatility }, contract).price;
    // Measured against the spot, since a price far out of the money may be tiny.
    const { estimate, stdError } = price(model, contract, seed, size);
    expectAgreement({ estimate: spot + estimate, stdError }, spot + truth, 0.003);
  }

  it('Kou with no jumps', () => {
    holds([typed('kou', { volatility, lambda: fc.constant(0), ...jumps }), option], (seed, model, terms) =>
      expectBlackScholes(seed, model, model.volatility, terms, { samples: 100_000, steps: 2 }),
    );
  });

  it('Heston as ξ goes to 0, at its time-averaged variance', () => {
    holds([typed('heston', { ...variances, xi: fc.constantFrom(0, 1e-12, 1e-5) }), option], (seed, model, terms) => {
      const { v0, kappa, theta } = model;
      const reversion = kappa * terms.maturity;
      const variance = theta + (v0 - theta) * (reversion > 0 ? -Math.expm1(-reversion) / reversion : 1);
      expectBlackScholes(seed, model, Math.sqrt(variance), terms, { samples: 40_000, steps: 32 });
    });
  });
});
