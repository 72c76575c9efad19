// A book of short options on every asset, revalued by Black–Scholes at the horizon. It pays what the book has lost by
// then, so the risk outputs of a short position in this contract are those of the book.
import { defineContract, math } from 'tailrun';

function callValue(spot, strike, years, { rate, volatility }) {
  const deviation = volatility * math.sqrt(years);
  const d1 = (math.log(spot / strike) + rate * years) / deviation + deviation / 2;
  return spot * math.cdf(d1) - strike * math.exp(-rate * years) * math.cdf(d1 - deviation);
}

/** What it would cost to buy back the options on one asset. The puts follow from put–call parity. */
function liability(spot, strike, years, terms) {
  const call = callValue(spot, strike, years, terms);
  const put = call - spot + strike * math.exp(-terms.rate * years);
  return terms.calls * call + terms.puts * put;
}

export default defineContract({
  type: 'option-portfolio',
  assets: 'any',
  parameters: {
    calls: { type: 'number', description: "Calls sold on each asset, struck at today's spot" },
    puts: { type: 'number', description: 'Puts sold likewise' },
    expiry: { type: 'time', description: "The options'. The contract's maturity is the horizon" },
    volatility: { type: 'number', percent: true, min: 0.001, description: 'At which the options are valued' },
    rate: { type: 'number', percent: true, description: 'At which they are valued' },
  },

  check({ expiry, maturity }) {
    if (expiry <= maturity) return 'expiry must come after maturity, which is the horizon';
  },

  payoff({ assets, toMaturity }, terms) {
    let loss = 0;
    for (const spots of assets) {
      const [today, atHorizon] = [spots[0], spots.at(-1)];
      loss += liability(atHorizon, today, terms.expiry - terms.maturity, terms);
      loss -= liability(today, today, terms.expiry, terms) * toMaturity[0];
    }
    return loss;
  },
});
