// What makes auto fast under Heston and jumps.
import { checkPoint, estimate, referencePrice } from '@tailrun/pricing';
import { referenceCase } from '@tailrun/testing';
import { expect, it } from 'vitest';
import { expectAgreement, repeat } from './support/statistics';

const problemOf = (id) => ({ model: referenceCase(id).model, contract: referenceCase(id).contract });

it.each([
  ['a touch by diffusion, and a way back by one jump', 'kou-knock-in-11.4', 0.012],
  ['an average that needs a jump and a drift', 'kou-asian-9.2', 0.012],
  ['a far call, given the variance', 'heston-vanilla-4.3', 0.001],
  ['a knock-in, given the variance after the touch', 'heston-knock-in-6.4', 0.003],
  ['a knock-out, kept off its barrier', 'heston-skewed-13.0', 0.005],
  ['an average, pulled towards its strike', 'ams-heston-asian-digital-put', 0.005],
])('auto prices %s', (_name, id, relativeError) => {
  const { runs, estimate: mean } = repeat(problemOf(id), 6);
  const stdError = Math.hypot(...runs.map((run) => run.stdError)) / runs.length;
  expectAgreement({ estimate: mean, stdError }, referenceCase(id).price, relativeError);
});

it('a bridge that allows for the skew prices a knock-out on 32 steps', () => {
  const id = 'heston-skewed-13.0';
  const run = estimate({ ...problemOf(id), estimator: { type: 'auto', samples: 400_000 }, simulation: { steps: 32 } });
  expectAgreement(run, referenceCase(id).price, 0.005);
});

it('levels telescope with a skewed bridge', () => {
  const point = { ...problemOf('heston-skewed-13.0'), simulation: { steps: 16 } };
  const levels = estimate({ ...point, estimator: { type: 'mlmc', levels: 3, samples: 400_000 } });
  expectAgreement(levels, estimate({ ...point, estimator: { type: 'auto', samples: 200_000 } }), 0.02);
});

it.each([
  ['heston-knock-in-6.4', {}, 128],
  ['heston-knock-in-6.4', { type: 'lookback', knock: undefined, upper: undefined }, 512],
  ['kou-knock-in-11.4', { monitoring: 'continuous' }, 512],
])('%s with %j takes %d steps', (id, changes, steps) => {
  const { model, contract } = referenceCase(id);
  const changed = JSON.parse(JSON.stringify({ ...contract, ...changes }));
  expect(checkPoint({ model, contract: changed }).point.simulation.steps).toBe(steps);
});

it('auto takes fewer paths on a fine grid only where they still give about 1%', () => {
  const paths = (id) => estimate({ ...problemOf(id), simulation: { steps: 64 } }).diagnostics.hits;
  expect(paths('heston-vanilla-4.3')).toBe(8192);
  expect(paths('heston-vanilla-5.6')).toBeGreaterThan(16_384);
});

const bates = { type: 'bates', spot: 100, rate: 0.03, v0: 0.05, kappa: 2, theta: 0.05, xi: 0.6, rho: -0.7 };
const merton = { type: 'merton', spot: 100, rate: 0.03, volatility: 0.15 };

it.each([
  ['several rare jumps', { ...bates, lambda: 0.05, jumpMean: -0.3, jumpVolatility: 0.2 }, 'put', 15, 0.1],
  ['one jump within the hour', { ...merton, lambda: 0.5, jumpMean: -0.1, jumpVolatility: 0.15 }, 'call', 130, 1e-4],
  ['many small jumps', { ...bates, lambda: 100, jumpMean: -0.01, jumpVolatility: 0.02 }, 'put', 40, 0.5],
])('every run of auto prices an option that needs %s', (_name, model, right, strike, maturity) => {
  const { point } = checkPoint({ model, contract: { type: 'european', right, strike, maturity } });
  const { price } = referencePrice(point.model, point.contract);
  for (const run of repeat(point, 5).runs) expectAgreement(run, price, 0.04);
});
