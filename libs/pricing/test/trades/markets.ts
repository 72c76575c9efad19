// Random curves, dates and dividends, with the discount factors and forwards that they should come to.
import fc from 'fast-check';
import { between } from '../references/support';

const TODAY = Date.UTC(2027, 0, 4);
export const dateIn = (days) => new Date(TODAY + days * 86_400_000).toISOString().slice(0, 10);

export const risingDays = (last, most) =>
  fc
    .noBias(fc.uniqueArray(fc.integer({ min: 1, max: last }), { minLength: 1, maxLength: most }))
    .map((days) => days.toSorted((a, b) => a - b));

const valuesOn = (days, value) => fc.array(value, { minLength: days.length, maxLength: days.length });

/** Drawn as a rate for each stretch, so that its integral owes nothing to the interpolation under test. */
const steps = (low, high) =>
  risingDays(500, 4).chain((days) =>
    valuesOn(days, between(low, high)).map((rates) => ({
      days,
      upTo: (day) =>
        rates.reduce((total, rate, i) => {
          const [from, to] = [days[i - 1] ?? 0, i === days.length - 1 ? Infinity : days[i]];
          return total + (rate * Math.max(Math.min(day, to) - from, 0)) / 365;
        }, 0),
    })),
  );

const dividendsOf = (kind) =>
  risingDays(400, 3).chain((days) => valuesOn(days, kind).map((sizes) => sizes.map((size, i) => [days[i], size])));
export const shares = fc.record({ share: between(0.01, 0.08) });
export const amounts = fc.record({ amount: between(1, 4) });

export const markets = (dividend) =>
  fc
    .record({
      rate: steps(-0.05, 0.2),
      yields: steps(0, 0.1),
      variance: steps(0.01, 0.16),
      dividends: dividend ? dividendsOf(dividend) : fc.constant([]),
    })
    .map(({ rate, yields, variance, dividends }) => {
      const growth = (from, to) => Math.exp(rate.upTo(to) - rate.upTo(from) - yields.upTo(to) + yields.upTo(from));
      const nodes = ({ days, upTo }, name, value) => ({
        times: days.map(dateIn),
        [name]: days.map((day) => value(upTo(day), day / 365)),
      });
      return {
        fields: {
          asOf: dateIn(0),
          rate: nodes(rate, 'zeroRates', (total, years) => total / years),
          dividend: nodes(yields, 'discountFactors', (total) => Math.exp(-total)),
          cashDividends: dividends.map(([day, size]) => ({ time: dateIn(day), ...size })),
        },
        volatility: nodes(variance, 'volatilities', (total, years) => Math.sqrt(total / years)),
        discount: (day) => Math.exp(-rate.upTo(day)),
        forward(spot, day) {
          let [value, reached] = [spot, 0];
          for (const [paid, { amount = 0, share = 0 }] of dividends.filter(([paid]) => paid <= day)) {
            [value, reached] = [value * growth(reached, paid) * (1 - share) - amount, paid];
          }
          return value * growth(reached, day);
        },
      };
    });

/** A model of the catalogue in a market. Of several assets the first is kept. */
export function inMarket(model, { fields, volatility }) {
  if (model.type === 'black-scholes') return { ...model, ...fields, volatility };
  if (!('spots' in model)) return { ...model, ...fields };
  const { dividend, cashDividends, ...shared } = fields;
  return {
    ...model,
    ...shared,
    spots: model.spots.slice(0, 1),
    volatilities: [volatility],
    dividends: [dividend],
    cashDividends: cashDividends.map((paid) => ({ ...paid, asset: 0 })),
  };
}
