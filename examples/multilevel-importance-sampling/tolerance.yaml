# yaml-language-server: $schema=../experiment.schema.json
# Optimised Importance Sampling in Multilevel Monte Carlo (2015), section 5.2.4: what tuning saves, by tolerance.
# The thesis's two single-level curves are worked out on paper, and are left out.
# Quick form: --runs 2 --set 'sweep.estimator.tolerance=[5e-4, 2e-4]'
description: Multilevel with and without tuning, by tolerance (section 5.2.4)
tags: [paper, multilevel-importance-sampling]
model: { type: black-scholes, spot: 100, rate: 5%, volatility: 25% }
contract: { type: digital, right: put, strike: 50, payout: 10, maturity: 1 }
simulation: { scheme: milstein }
sweep:
  estimator.tolerance: [5e-4, 2e-4, 1e-4, 5e-5, 2e-5, 1e-5]
  estimator: [{ type: mlmc-is, pilotSamples: 5000, tune: drift-scale }, { type: mlmc }]
runs: 5
