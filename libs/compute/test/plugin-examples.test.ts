import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { readExperiment } from '@tailrun/experiment';
import { estimate, referencePrice } from '@tailrun/pricing';
import { loadPlugins } from '@tailrun/compute/plugins';
import { expect, it } from 'vitest';

const example = (file) => fileURLToPath(new URL(`../../../examples/plugins/${file}`, import.meta.url));
const plugins = await loadPlugins([example('cliquet.js'), example('autocallable.js')]);
const model = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2, dividend: 0 };

it.each(['cliquet.yaml', 'autocallable.yaml'])('prices every point of %s to a few percent, with no warning', (file) => {
  const { points } = readExperiment(readFileSync(example(file)), { plugins });
  expect(points.length).toBeGreaterThan(3);
  for (const { point } of points) {
    const run = estimate(point, { plugins });
    expect(run.warnings).toEqual([]);
    expect(run.stdError / Math.abs(run.estimate)).toBeLessThan(0.1);
  }
});

it('prices a cliquet that always pays as a strip of call spreads', () => {
  const terms = { localFloor: -0.03, localCap: 0.05, strike: -0.5, notional: 100, monitoring: 12, maturity: 1 };
  const run = estimate({ model, contract: { type: 'cliquet', ...terms }, estimator: { type: 'qmc' } }, { plugins });

  const call = (strike) => referencePrice(model, { type: 'european', right: 'call', strike, maturity: 1 / 12 }).price;
  const meanReturn = -3 + (call(97) - call(105)) * Math.exp(0.05 / 12);
  expect(run.stdError).toBeLessThan(0.02);
  expect(Math.abs(run.estimate - (12 * meanReturn + 50) * Math.exp(-0.05))).toBeLessThan(4.5 * run.stdError);
});

function risklessNote(dividend, contract) {
  const pair = { type: 'multi-black-scholes', spots: [100, 20], volatilities: [0, 0], rate: 0.05, correlation: 0 };
  const point = {
    model: { ...pair, dividends: [0, dividend] },
    contract: { protection: 0.6, monitoring: 4, maturity: 4, ...contract },
    estimator: { type: 'mc', samples: 2 },
  };
  return estimate(point, { plugins }).estimate;
}

const note = { type: 'autocallable', coupon: 0.08, couponLevel: 0.7 };

it("discounts a called note's coupons and capital from their own dates", () => {
  // The worse asset grows by 3% a year, so it passes 105% in the second.
  expect(risklessNote(0.02, { ...note, callLevel: 1.05 })).toBeCloseTo(8 * Math.exp(-0.05) + 108 * Math.exp(-0.1), 10);
});

it('pays a falling note one coupon and the worst performance', () => {
  const worst = Math.exp(-0.2 * 4);
  expect(risklessNote(0.25, note)).toBeCloseTo(8 * Math.exp(-0.05) + 100 * worst * Math.exp(-0.2), 10);
  expect(risklessNote(0.25, { type: 'autocallable-loss' })).toBeCloseTo(-100 * (1 - worst) * Math.exp(-0.2), 10);
});

it('measures a seasoned note from its initial fixings, and accrues its coupons between uneven dates', () => {
  // The first asset starts at 90% of its fixing and grows by 5% a year, so it passes it only in the third.
  const terms = { ...note, initial: [100 / 0.9, 20], monitoring: [0.5, 2, '30M', 4] };
  const paid = 4 * Math.exp(-0.025) + 12 * Math.exp(-0.1) + 104 * Math.exp(-0.125);
  expect(risklessNote(0, terms)).toBeCloseTo(paid, 10);
});
