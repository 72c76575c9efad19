# yaml-language-server: $schema=../experiment.schema.json
# Optimised Importance Sampling in Multilevel Monte Carlo (2015), section 5.3: a down-and-in call with levels.
# Quick form: --runs 2 --set estimator.tolerance=1e-3
description: Multilevel with and without tuning, on a down-and-in call (section 5.3)
tags: [paper, multilevel-importance-sampling]
model: { type: black-scholes, spot: 100, rate: 5%, volatility: 25% }
contract: { type: barrier, right: call, knock: in, strike: 100, lower: 70, monitoring: continuous, maturity: 1 }
simulation: { scheme: milstein }
sweep:
  estimator:
    - { type: mlmc, tolerance: 2e-4 }
    - { type: mlmc-is, tolerance: 2e-4, pilotSamples: 5000, objective: difference }
    - { type: mlmc-is, tolerance: 2e-4, pilotSamples: 5000, objective: level }
runs: 5
