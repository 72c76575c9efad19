// Where a jump is rare, a far strike is reached with one or with none, and a tilt towards either misses the other.
import { checkPoint, referencePrice } from '@tailrun/pricing';
import { describe, expect, it } from 'vitest';
import { coverage, expectAgreement, repeat } from './support/statistics';

const market = { spot: 100, rate: 0.03 };
const kou = { type: 'kou', ...market, volatility: 0.2, lambda: 1.5, pUp: 0.3, etaUp: 25, etaDown: 8 };
const merton = { type: 'merton', ...market, volatility: 0.2, lambda: 1, jumpMean: -0.15, jumpVolatility: 0.04 };
const option = (type, right, strike, maturity = '1W') => ({ type, right, strike, maturity });

describe.each(['auto', 'cross-entropy'])('%s', (type) => {
  it.each([
    ['a call that mostly pays by a jump', kou, option('european', 'call', 113)],
    ['a put that mostly pays by a jump', kou, option('european', 'put', 91)],
    ['a call that a jump the wrong way can still pay', merton, option('european', 'call', 122)],
    ['a digital that both routes pay about as often', merton, option('digital', 'call', 127)],
    [
      'a call under jumps that are small as well',
      { ...kou, lambda: 0.03, etaUp: 55 },
      option('european', 'call', 170, '2M'),
    ],
  ])('covers both routes of %s', (_name, model, contract) => {
    const { point } = checkPoint({ model, contract });
    const { price } = referencePrice(point.model, point.contract);
    const runs = repeat({ model, contract, estimator: { type, samples: 16_384 } }, 20);
    expectAgreement(runs, price, 0.01);
    expect(coverage(runs, price)).toBeGreaterThanOrEqual(0.8);
  });
});
