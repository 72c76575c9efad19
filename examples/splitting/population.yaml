# yaml-language-server: $schema=../experiment.schema.json
# Gozzo 2025, Table 2: the time and error of splitting, by the number of paths.
# Quick form: --runs 2 --set 'sweep.estimator.samples=[5000, 20000]'
description: Splitting by population (Table 2)
tags: [paper, splitting]
estimator: { type: ams, discard: 45%, score: path }
simulation: { steps: 252 }
sweep:
  model, contract:
    - - { type: heston, spot: 1, rate: 3%, v0: 0.04, kappa: 2, theta: 0.04, xi: 0.3, rho: -0.5 }
      - { type: digital, right: call, strike: 2.2, maturity: 1 }
    - - { type: black-scholes, spot: 1, rate: 3%, volatility: 20% }
      - { type: asian-digital, right: call, strike: 1.7, monitoring: 252, maturity: 1 }
  estimator.samples: { from: 50_000, to: 210_000, step: 20_000 }
runs: 50
