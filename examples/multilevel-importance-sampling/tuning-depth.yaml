# yaml-language-server: $schema=../experiment.schema.json
# Optimised Importance Sampling in Multilevel Monte Carlo (2015), sections 5.2.3 and 5.3.1:
# tuning only the coarser levels, and keeping the last result for the finer ones.
# Quick form: --runs 2 --set estimator.tolerance=1e-3
description: Multilevel tuned only on its coarser levels (sections 5.2.3 and 5.3.1)
tags: [paper, multilevel-importance-sampling]
model: { type: black-scholes, spot: 100, rate: 5%, volatility: 25% }
simulation: { scheme: milstein }
sweep:
  contract, estimator:
    - - { type: digital, right: put, strike: 50, payout: 10, maturity: 1 }
      - { type: mlmc-is, tolerance: 5e-5, pilotSamples: 5000, tune: drift-scale }
    - - { type: barrier, right: call, knock: in, strike: 100, lower: 70, monitoring: continuous, maturity: 1 }
      - { type: mlmc-is, tolerance: 2e-4, pilotSamples: 5000, tune: full }
  estimator.tuneUpToLevel: [2, 3, 4, 5, 9]
runs: 5
