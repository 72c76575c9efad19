# yaml-language-server: $schema=../experiment.schema.json
# Importance Sampling for Rainbow Option Pricing (2025), Table 1: a spread call on two assets.
# Quick form: --runs 2
description: A spread call on two assets (Table 1)
tags: [paper, rainbow]
model:
  type: multi-black-scholes
  rate: 5%
  spots: [35, 30]
  volatilities: [30%, 40%]
  correlation: 0.2
contract: { type: spread, maturity: 1 }
estimator: { samples: 100_000 }
simulation: { steps: 50 }
sweep:
  contract.strike: [20, 40, 60]
  estimator.type: [dynamic-is, universal-is]
runs: 20
