# yaml-language-server: $schema=../experiment.schema.json
# Optimised Importance Sampling in Multilevel Monte Carlo (2015), sections 5.2.1, 5.2.2 and 5.2.5:
# a digital put with levels, by what is tuned and what is minimised. The objectives are its approaches i.a and ii.a.
# Quick form: --runs 2 --set estimator.tolerance=1e-3
description: Multilevel with and without tuning, on a digital put (section 5.2)
tags: [paper, multilevel-importance-sampling]
model: { type: black-scholes, spot: 100, rate: 5%, volatility: 25% }
contract: { type: digital, right: put, strike: 50, payout: 10, maturity: 1 }
sweep:
  simulation.scheme, estimator:
    - [euler, { type: mlmc }]
    - [euler, { type: mlmc-is, pilotSamples: 5000, tune: drift-scale, objective: difference }]
    - [euler, { type: mlmc-is, pilotSamples: 5000, tune: drift-scale, objective: level }]
    - [milstein, { type: mlmc }]
    - [milstein, { type: mlmc-is, pilotSamples: 5000, tune: drift-scale, objective: difference }]
    - [milstein, { type: mlmc-is, pilotSamples: 5000, tune: drift-scale, objective: level }]
    - [milstein, { type: mlmc-is, pilotSamples: 20_000, tune: full }]
    - [milstein, { type: mlmc-is, pilotSamples: 5000, tune: drift }]
    - [milstein, { type: mlmc-is, pilotSamples: 5000, tune: scale }]
  estimator.tolerance: [1e-4]
runs: 5
