# tailrun run estimators.yaml --plugin stratified.js --plugin splitting.js
name: own-estimators
description: Two estimators written as plug-ins, beside mc and ams, on a digital that pays once in 2,000.
model: { type: black-scholes, spot: 100, rate: 5%, volatility: 20% }
contract: { type: digital, right: call, strike: 200, maturity: 1 }
simulation: { steps: 32 }
sweep:
  estimator:
    - mc
    - ams
    - stratified
    - { type: splitting, levels: [125, 140, 155, 170, 185] }
runs: 30
