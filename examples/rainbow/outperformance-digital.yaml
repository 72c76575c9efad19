# yaml-language-server: $schema=../experiment.schema.json
# Importance Sampling for Rainbow Option Pricing (2025), Table 2: a digital on the best of three assets.
# Our copy of the paper has lost its minus signs, so the correlations are taken as positive.
# Quick form: --runs 2
description: A digital on the best of three assets (Table 2)
tags: [paper, rainbow]
model:
  type: multi-black-scholes
  rate: 5%
  spots: [40, 35, 40]
  volatilities: [20%, 30%, 10%]
  correlation: [[1, 0.2, 0.3], [0.2, 1, 0.5], [0.3, 0.5, 1]]
contract: { type: outperformance-digital, maturity: 1 }
estimator: { samples: 100_000 }
simulation: { steps: 50 }
sweep:
  contract.strike: [80, 100, 120]
  estimator.type: [dynamic-is, universal-is]
runs: 20
