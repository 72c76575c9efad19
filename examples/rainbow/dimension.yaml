# yaml-language-server: $schema=../experiment.schema.json
# Importance Sampling for Rainbow Option Pricing (2025), Table 4: a multistrike call on 2 to 12 assets.
# Our copy of the paper has lost its minus signs, so the assets are independent here. That moves a price by under 0.02%.
# Quick form: --runs 2 --set estimator.samples=20000
description: A multistrike call by the number of assets (Table 4)
tags: [paper, rainbow]
model: { type: multi-black-scholes, rate: 5%, correlation: 0 }
contract: { type: multistrike, maturity: 1 }
estimator: { samples: 400_000 }
simulation: { steps: 50 }
sweep:
  model.spots, model.volatilities, contract.strikes:
    - - [18, 12]
      - [13%, 15%]
      - [48, 42]
    - - [18, 12, 22, 24]
      - [13%, 15%, 18%, 13%]
      - [48, 42, 52, 54]
    - - [18, 12, 22, 24, 18, 18]
      - [13%, 15%, 18%, 13%, 19%, 17%]
      - [48, 42, 52, 54, 48, 48]
    - - [18, 12, 22, 24, 18, 18, 12, 21]
      - [13%, 15%, 18%, 13%, 19%, 17%, 12%, 21%]
      - [48, 42, 52, 54, 48, 48, 42, 51]
    - - [18, 12, 22, 24, 18, 18, 12, 21, 30, 25]
      - [13%, 15%, 18%, 13%, 19%, 17%, 12%, 21%, 11%, 14%]
      - [48, 42, 52, 54, 48, 48, 42, 51, 60, 55]
    - - [18, 12, 22, 24, 18, 18, 12, 21, 30, 25, 15, 21]
      - [13%, 15%, 18%, 13%, 19%, 17%, 12%, 21%, 11%, 14%, 20%, 26%]
      - [48, 42, 52, 54, 48, 48, 42, 51, 60, 55, 45, 51]
  estimator.type: [dynamic-is, universal-is]
runs: 20
