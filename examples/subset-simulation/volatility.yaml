# yaml-language-server: $schema=../experiment.schema.json
# Kontosakos et al. 2020, Table 1: subset simulation beside plain Monte Carlo, as a corridor gets harder to survive.
# The paper gives plain Monte Carlo as many paths as subset simulation used, from 140,000 to 320,000.
# Quick form: --runs 3
description: Subset simulation by volatility (Table 1)
tags: [paper, subset-simulation]
model: { type: black-scholes, spot: 100, rate: 10% }
contract: { type: barrier, right: call, knock: out, strike: 100, lower: 90, upper: 110, monitoring: 250, maturity: 1 }
sweep:
  model.volatility: { from: 20%, to: 40%, count: 10, scale: log }
  estimator: [{ type: subset, samples: 50_000 }, { type: mc, samples: 200_000 }]
runs: 100
