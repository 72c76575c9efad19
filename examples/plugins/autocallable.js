// A worst-of autocallable note, and the loss that its holder risks. Levels are shares of each asset's initial spot.
import { defineContract } from 'tailrun';

const parameters = {
  callLevel: { type: 'number', percent: true, min: 0, default: 1, description: 'At or above it, the note ends early' },
  protection: { type: 'number', percent: true, min: 0, max: 1, description: 'Below it at maturity, capital is lost' },
  notional: { type: 'number', min: 0, default: 100 },
};

function worstPerformance({ assets }, date) {
  let worst = Infinity;
  for (const spots of assets) worst = Math.min(worst, spots[date] / spots[0]);
  return worst;
}

/** The date on which the note ends: the first on which it is called, or else the latest of the path. */
function endDate(path, callLevel) {
  let date = 1;
  while (date < path.spots.length - 1 && worstPerformance(path, date) < callLevel) date++;
  return date;
}

/** The share of the notional that is not paid back, given the worst performance on the end date. */
function lostShare(worst, { callLevel, protection }) {
  return worst < Math.min(callLevel, protection) ? 1 - worst : 0;
}

export const note = defineContract({
  type: 'autocallable',
  assets: 'any',
  parameters: {
    ...parameters,
    coupon: { type: 'number', percent: true, min: 0, description: 'A year' },
    couponLevel: { type: 'number', percent: true, min: 0, description: 'At or above it, a date pays its coupon' },
  },

  // A payoff is an amount at maturity, so whatever is paid before then earns interest until then.
  payoff(path, terms) {
    const end = endDate(path, terms.callLevel);
    const coupon = (terms.coupon * terms.maturity) / terms.monitoring;
    let paid = (1 - lostShare(worstPerformance(path, end), terms)) * path.toMaturity[end];
    for (let date = 1; date <= end; date++) {
      if (worstPerformance(path, date) >= terms.couponLevel) paid += coupon * path.toMaturity[date];
    }
    return terms.notional * paid;
  },
});

// The note always pays something. What is rare is the loss, which is negative and 0 on most paths.
export const loss = defineContract({
  type: 'autocallable-loss',
  assets: 'any',
  parameters,

  payoff: (path, terms) => -terms.notional * lostShare(worstPerformance(path, endDate(path, terms.callLevel)), terms),

  // A called note stopped at or above its call level, so it stays far from a loss.
  shortfall: (path, terms) => worstPerformance(path, endDate(path, terms.callLevel)) - terms.protection,
});
