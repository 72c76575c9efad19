# yaml-language-server: $schema=../experiment.schema.json
# Kontosakos et al. 2020, Theorem 1: cost and error as the chance p of a payoff falls. With m samples a level,
# the cost should grow as m |log p|, and the squared cv between |log p| ÷ m and |log p|² ÷ m.
# Quick form: --runs 3
description: Subset simulation's cost and error as the payoff gets rarer (Theorem 1)
tags: [paper, subset-simulation]
model: { type: black-scholes, spot: 100, rate: 10% }
contract: { type: barrier, right: call, knock: out, strike: 100, lower: 90, upper: 110, monitoring: 250, maturity: 1 }
estimator: { type: subset }
sweep:
  estimator.samples: [5_000, 50_000]
  model.volatility: { from: 20%, to: 40%, count: 4, scale: log }
runs: 100
