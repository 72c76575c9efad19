# yaml-language-server: $schema=../experiment.schema.json
# Optimised Importance Sampling in Multilevel Monte Carlo (2015), section 2.3: a digital put, without levels.
# The thesis takes 16 Euler steps, whose bias is most of the price at a high spot. The exact scheme shows that.
# Quick form: --runs 2 --set estimator.samples=1e5
description: Tuned importance sampling on a digital put (section 2.3)
tags: [paper, multilevel-importance-sampling]
model: { type: black-scholes, rate: 5%, volatility: 25% }
contract: { type: digital, right: put, strike: 50, maturity: 1 }
simulation: { steps: 16 }
sweep:
  simulation.scheme: [euler, exact]
  model.spot: [100, 125, 150, 175, 200]
  estimator: [{ type: optimised-is, samples: 1e6, pilotSamples: 5000 }, { type: mc, samples: 1e6 }]
runs: 20
