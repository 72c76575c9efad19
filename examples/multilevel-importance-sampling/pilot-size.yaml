# yaml-language-server: $schema=../experiment.schema.json
# Optimised Importance Sampling in Multilevel Monte Carlo (2015), section 2.3: how many paths the tuning needs.
# Quick form: --runs 2 --set estimator.samples=1e5
description: Tuned importance sampling by the size of its pilot (section 2.3)
tags: [paper, multilevel-importance-sampling]
model: { type: black-scholes, spot: 200, rate: 5%, volatility: 25% }
contract: { type: digital, right: put, strike: 100, maturity: 1 }
estimator: { type: optimised-is, samples: 1e6 }
simulation: { scheme: euler, steps: 16 }
sweep:
  estimator.pilotSamples: [1_000, 5_000, 10_000, 100_000]
runs: 20
