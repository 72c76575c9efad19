import { checkPoint, referencePrice } from '@tailrun/pricing';
import fc from 'fast-check';
import { expect } from 'vitest';

/** The reference for sections as a user writes them. */
export function reference(model, contract) {
  const checked = checkPoint({ model, contract, estimator: { type: 'mc' } });
  if ('issues' in checked) throw new Error(JSON.stringify(checked.issues));
  return referencePrice(checked.point.model, checked.point.contract);
}

export function price(model, contract) {
  const found = reference(model, contract);
  if (!found) throw new Error(`No reference for ${JSON.stringify({ model, contract })}`);
  return found.price;
}

/** Relative at any size, short of where doubles underflow. */
export function expectClose(actual, expected, tolerance = 1e-7) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.abs(expected) + 1e-250,
  );
}

export function forAll(runs, fields, check) {
  fc.assert(fc.property(fc.record(fields), check), { seed: 1, numRuns: runs, endOnFailure: true });
}

/** Evenly spread, where `fc.double` would crowd around 0. */
export const between = (low, high) => fc.noBias(fc.nat(1e6)).map((n) => low + ((high - low) * n) / 1e6);
export const logBetween = (low, high) => between(Math.log(low), Math.log(high)).map(Math.exp);
export const oneOf = fc.constantFrom;
export const rights = oneOf('call', 'put');
export const opposite = (right) => (right === 'call' ? 'put' : 'call');

export const market = { spot: fc.constant(100), rate: between(-0.05, 0.15), dividend: between(0, 0.08) };

export const blackScholesModels = fc.record({
  type: fc.constant('black-scholes'),
  ...market,
  volatility: logBetween(0.03, 1),
});

export function simpson(integrand, from, to, intervals) {
  const width = (to - from) / intervals;
  let total = integrand(from) + integrand(to);
  for (let i = 1; i < intervals; i++) total += (i % 2 ? 4 : 2) * integrand(from + i * width);
  return (total * width) / 3;
}
