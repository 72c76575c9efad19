import { checkPoint, estimate, referencePrice } from '@tailrun/pricing';
import { tradeCases } from '@tailrun/testing';
import { expect, it } from 'vitest';
import { SIGMAS } from '../support/statistics';

// The benchmark `trades` has them all, at full size.
const quick = tradeCases.filter(({ id }) => !/^quantlib.*-[23]$|^heston-asian/.test(id));

it.each(quick)('auto prices $id', ({ model, contract, price, uncertainty }) => {
  const run = estimate({ model, contract, estimator: { type: 'auto', samples: 4096 } });
  const bias = (run.discretisationBias === 0 ? 1e-12 : 0.005) * Math.abs(price);
  expect(run.stdError).toBeLessThanOrEqual(0.05 * Math.abs(price));
  expect(Math.abs(run.estimate - price)).toBeLessThan(SIGMAS * Math.hypot(run.stdError, uncertainty) + bias);
});

/** Uneven barriers, arithmetic means, amounts of cash, and the models with no transform. */
const WITHOUT_FORMULA =
  /uneven|seasoned-asian|heston-asian|cash-dividends|seven-dividends|volatility-grid|volatilities|rough/;

it.each(tradeCases)('the reference price of $id is right, if there is one', ({ id, price, uncertainty, ...input }) => {
  const { point } = checkPoint(input);
  const found = referencePrice(point.model, point.contract);
  if (!found) expect(id).toMatch(WITHOUT_FORMULA);
  else expect(Math.abs(found.price - price)).toBeLessThanOrEqual(uncertainty + 1e-6 * Math.abs(price));
});
