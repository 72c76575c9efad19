# yaml-language-server: $schema=../experiment.schema.json
# Kontosakos et al. 2020, Tables 4 and 5, the multilevel rows: the four corridors, watched continuously.
# Quick form: --runs 3
description: Multilevel on the same barriers (Tables 4 and 5)
tags: [paper, subset-simulation]
model: { type: black-scholes, spot: 100, rate: 10% }
contract: { type: barrier, right: call, knock: out, strike: 100, monitoring: continuous, maturity: 1 }
estimator: { type: mlmc, samples: 200_000 }
sweep:
  contract.lower, contract.upper: [[60, 140], [70, 130], [80, 120], [90, 110]]
  model.volatility: { from: 5%, to: 45%, step: 5% }
runs: 100
