# yaml-language-server: $schema=../experiment.schema.json
# Milani et al. 2025, Figures 4 and 5: the cost of multilevel and of adaptive plain Monte Carlo, by tolerance.
# The paper does not give the strike, the barrier or the tolerances, so these are ours.
# Quick form: --runs 3 --set 'sweep.estimator.tolerance=[1e-3, 5e-4]'
description: Multilevel's cost by tolerance (Figures 4 and 5)
tags: [paper, multilevel]
model: { type: black-scholes, spot: 1, rate: 5%, volatility: 20% }
simulation: { scheme: euler }
sweep:
  contract:
    - { type: asian, right: call, strike: 1, monitoring: continuous, maturity: 1 }
    - { type: barrier, right: call, knock: out, strike: 1, upper: 1.5, monitoring: continuous, maturity: 1 }
  estimator.tolerance: [1e-3, 5e-4, 2e-4, 1e-4]
  estimator.type: [mlmc, adaptive-mc]
runs: 20
