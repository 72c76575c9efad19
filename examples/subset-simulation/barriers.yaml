# yaml-language-server: $schema=../experiment.schema.json
# Kontosakos et al. 2020, Tables 4 and 5: subset simulation and plain Monte Carlo on four corridors.
# Quick form: --runs 2 --set estimator.samples=10000
description: Subset simulation by barriers (Tables 4 and 5)
tags: [paper, subset-simulation]
model: { type: black-scholes, spot: 100, rate: 10% }
contract: { type: barrier, right: call, knock: out, strike: 100, monitoring: 250, maturity: 1 }
estimator: { samples: 200_000 }
sweep:
  contract.lower, contract.upper: [[60, 140], [70, 130], [80, 120], [90, 110]]
  model.volatility: { from: 5%, to: 45%, step: 5% }
  estimator.type: [subset, mc]
runs: 100
