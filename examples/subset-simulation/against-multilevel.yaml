# yaml-language-server: $schema=../experiment.schema.json
# Kontosakos et al. 2020, Table 2, lower panel: subset simulation against multilevel, on one barrier and on two.
# The paper's multilevel method watches the barriers continuously, so it prices another contract.
# The numbers of dates are inferred from the paper's prices.
# Quick form: --runs 3
description: Subset simulation against multilevel (Table 2)
tags: [paper, subset-simulation]
model: { type: black-scholes, spot: 100, rate: 10% }
contract: { type: barrier, right: call, knock: out, strike: 100, maturity: 1 }
sweep:
  contract.lower, contract.upper, contract.monitoring, estimator:
    - [95, null, 250, { type: subset, samples: 50_000 }]
    - [95, null, continuous, { type: mlmc, samples: 200_000 }]
    - [90, 110, 125, { type: subset, samples: 50_000 }]
    - [90, 110, continuous, { type: mlmc, samples: 200_000 }]
  model.volatility: { from: 10%, to: 40%, step: 5% }
runs: 100
