# yaml-language-server: $schema=../experiment.schema.json
# Kontosakos et al. 2020, Table 2, upper panel: the corridor watched on 25 and on 125 dates.
# Quick form: --runs 3
description: Subset simulation by monitoring dates (Table 2)
tags: [paper, subset-simulation]
model: { type: black-scholes, spot: 100, rate: 10% }
contract: { type: barrier, right: call, knock: out, strike: 100, lower: 90, upper: 110, maturity: 1 }
estimator: { samples: 50_000 }
sweep:
  contract.monitoring: [25, 125]
  model.volatility: { from: 10%, to: 40%, step: 5% }
  estimator.type: [subset, mc]
runs: 100
