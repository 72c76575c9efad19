# yaml-language-server: $schema=../experiment.schema.json
# Importance Sampling for Rainbow Option Pricing (2025), Table 7: a Madonna call on three assets.
# Quick form: --runs 2
description: A Madonna call on three assets (Table 7)
tags: [paper, rainbow]
model:
  type: multi-black-scholes
  rate: 5%
  spots: [40, 35, 30]
  volatilities: [20%, 20%, 10%]
  correlation: [[1, 0.2, 0.3], [0.2, 1, 0.4], [0.3, 0.4, 1]]
contract: { type: madonna, strikes: [35, 35, 35], maturity: 1 }
estimator: { samples: 100_000 }
simulation: { steps: 50 }
sweep:
  contract.strike: [40, 50, 60]
  estimator.type: [universal-is, mc]
runs: 20
