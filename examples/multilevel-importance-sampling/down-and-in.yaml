# yaml-language-server: $schema=../experiment.schema.json
# Optimised Importance Sampling in Multilevel Monte Carlo (2015), section 2.4: a down-and-in call, without levels.
# Quick form: --runs 2 --set estimator.samples=1e5
description: Tuned importance sampling on a down-and-in call (section 2.4)
tags: [paper, multilevel-importance-sampling]
model: { type: black-scholes, spot: 100, rate: 5%, volatility: 25% }
contract: { type: barrier, right: call, knock: in, monitoring: continuous, maturity: 1 }
simulation: { scheme: milstein, steps: 32 }
sweep:
  contract.strike, contract.lower: [[100, 80], [100, 70], [100, 60], [110, 90], [110, 80]]
  estimator: [{ type: optimised-is, samples: 1e6, pilotSamples: 5000 }, { type: mc, samples: 1e6 }]
runs: 20
