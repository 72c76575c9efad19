# yaml-language-server: $schema=../experiment.schema.json
# Milani et al. 2025, section IV-B: two levels against plain Monte Carlo on the finer grid.
# The sizes are the paper's for equal cost: 524,288 coarse paths and 7.5% as many fine ones.
# It does not give the rate, the volatility, the strike or the grid. These match its variances.
# Quick form: --runs 5
description: Two levels against one, on an Asian call (section IV-B)
tags: [paper, multilevel]
model: { type: black-scholes, spot: 1, rate: 5%, volatility: 20% }
contract: { type: asian, right: call, strike: 1, monitoring: continuous, maturity: 1 }
simulation: { scheme: euler, steps: 10 }
sweep:
  estimator: [{ type: mlmc, levels: 2, samples: 563_610 }, { type: mc, samples: 301_466 }]
runs: 50
