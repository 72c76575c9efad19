# yaml-language-server: $schema=../experiment.schema.json
# Kontosakos et al. 2020, Table 6: the share of paths that each level keeps.
# The paper does not give the number of dates. Twelve match its prices.
# Quick form: --runs 5
description: Subset simulation by level probability (Table 6)
tags: [paper, subset-simulation]
model: { type: black-scholes, spot: 100, rate: 10% }
contract: { type: barrier, right: call, knock: out, strike: 100, lower: 90, upper: 110, monitoring: 12, maturity: 1 }
estimator: { type: subset, samples: 50_000 }
sweep:
  model.volatility: [10%, 40%]
  estimator.levelProbability: [0.005, 0.01, 0.05, 0.1, 0.15, 0.2]
runs: 100
