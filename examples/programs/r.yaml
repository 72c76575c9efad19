# tailrun run r.yaml --plugin r-antithetic.yml
name: r
description: Antithetic paths written in R, beside the built-in ones.
model: { type: black-scholes, spot: 100, rate: 5%, volatility: 20% }
contract: { type: asian, right: call, strike: 100, monitoring: 12, maturity: 1 }
sweep:
  estimator: [r-antithetic, antithetic]
runs: 30
