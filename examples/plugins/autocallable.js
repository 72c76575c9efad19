// A worst-of autocallable note, and the loss that its holder risks. Levels are shares of each asset's initial fixing.
import { defineContract } from 'tailrun';

const parameters = {
  initial: { type: 'numbers', min: 0, default: [0], description: 'The fixing of each asset. 0 fixes it today' },
  callLevel: { type: 'number', percent: true, min: 0, default: 1, description: 'At or above it, the note ends early' },
  protection: { type: 'number', percent: true, min: 0, max: 1, description: 'Below it at maturity, capital is lost' },
  notional: { type: 'number', min: 0, default: 100 },
};

function check({ initial }, assets) {
  if (initial.length === assets || initial.every((fixing) => fixing === 0)) return undefined;
  return `initial needs a fixing for each of the ${assets} assets, but has ${initial.length}`;
}

function worstPerformance({ assets }, date, { initial }) {
  let worst = Infinity;
  for (let asset = 0; asset < assets.length; asset++) {
    worst = Math.min(worst, assets[asset][date] / (initial[asset] || assets[asset][0]));
  }
  return worst;
}

/** The date on which the note ends: the first on which it is called, or else the latest of the path. */
function endDate(path, terms) {
  let date = 1;
  while (date < path.spots.length - 1 && worstPerformance(path, date, terms) < terms.callLevel) date++;
  return date;
}

function finalPerformance(path, terms) {
  return worstPerformance(path, endDate(path, terms), terms);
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
    coupon: { type: 'number', percent: true, min: 0, description: 'A year, for the time since the date before' },
    couponLevel: { type: 'number', percent: true, min: 0, description: 'At or above it, a date pays its coupon' },
  },
  check,

  // A payoff is an amount at maturity, so whatever is paid before then earns interest until then.
  payoff(path, terms) {
    const end = endDate(path, terms);
    let paid = (1 - lostShare(worstPerformance(path, end, terms), terms)) * path.toMaturity[end];
    for (let date = 1; date <= end; date++) {
      const coupon = terms.coupon * (path.times[date] - path.times[date - 1]);
      if (worstPerformance(path, date, terms) >= terms.couponLevel) paid += coupon * path.toMaturity[date];
    }
    return terms.notional * paid;
  },
});

// The note always pays something. What is rare is the loss, which is negative and 0 on most paths.
export const loss = defineContract({
  type: 'autocallable-loss',
  assets: 'any',
  parameters,
  check,

  payoff: (path, terms) => -terms.notional * lostShare(finalPerformance(path, terms), terms),

  // A called note stopped at or above its call level, so it stays far from a loss.
  shortfall: (path, terms) => finalPerformance(path, terms) - terms.protection,
});
