# yaml-language-server: $schema=./experiment.schema.json
# A call that is knocked out unless the price stays between 90 and 110 on all 250 days of the year.
# As volatility grows, the paths that survive become too rare for plain Monte Carlo to find.
description: A double knock-out call, as its payoff grows rare
tags: [example, barrier]
model: { type: black-scholes, spot: 100, rate: 10%, volatility: 20% }
contract: { type: barrier, right: call, knock: out, strike: 100, lower: 90, upper: 110, monitoring: 250, maturity: 1 }
sweep:
  model.volatility: [20%, 30%, 40%]
  estimator: [{ type: mc, samples: 50_000 }, { type: auto }]
runs: 20
