# yaml-language-server: $schema=../experiment.schema.json
# Importance Sampling for Rainbow Option Pricing (2025), Table 3: a multistrike call on four assets.
# Our copy of the paper has lost its minus signs, so the correlations are taken as positive.
# Quick form: --runs 2
description: A multistrike call on four assets (Table 3)
tags: [paper, rainbow]
model:
  type: multi-black-scholes
  rate: 5%
  spots: [40, 35, 30, 30]
  volatilities: [10%, 10%, 20%, 20%]
  correlation: [[1, 0.2, 0.3, 0], [0.2, 1, 0.4, 0.2], [0.3, 0.4, 1, 0.3], [0, 0.2, 0.3, 1]]
contract: { type: multistrike, maturity: 1 }
estimator: { samples: 100_000 }
simulation: { steps: 50 }
sweep:
  contract.strikes: [[60, 55, 50, 50], [70, 65, 60, 60], [80, 75, 70, 70]]
  estimator.type: [dynamic-is, universal-is]
runs: 20
