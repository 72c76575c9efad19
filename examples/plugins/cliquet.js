// A cliquet call: it sums the returns between monitoring dates, each floored and capped, and pays what exceeds the strike.
import { defineContract } from 'tailrun';

function sumOfReturns(spots, { localFloor, localCap }) {
  let sum = 0;
  for (let date = 1; date < spots.length; date++) {
    // A share that has fallen to 0 stays there, and has no further return.
    const periodReturn = spots[date - 1] > 0 ? spots[date] / spots[date - 1] - 1 : 0;
    sum += Math.min(Math.max(periodReturn, localFloor), localCap);
  }
  return sum;
}

export default defineContract({
  type: 'cliquet',
  parameters: {
    localFloor: { type: 'number', percent: true, min: -1, description: 'The least that one period counts' },
    localCap: { type: 'number', percent: true, description: 'The most that one period counts' },
    strike: { type: 'number', percent: true, default: 0, description: 'On the sum of the returns' },
    notional: { type: 'number', min: 0, default: 100 },
  },

  check({ localFloor, localCap }) {
    if (localFloor > localCap) return 'localFloor must not be above localCap';
  },

  payoff: ({ spots }, terms) => terms.notional * Math.max(sumOfReturns(spots, terms) - terms.strike, 0),

  // The sum so far serves for an unfinished path too.
  shortfall: ({ spots }, terms) => terms.strike - sumOfReturns(spots, terms),
});
