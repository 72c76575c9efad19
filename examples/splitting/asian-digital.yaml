# yaml-language-server: $schema=../experiment.schema.json
# Gozzo 2025, Tables 7 and 8: splitting against plain, antithetic and multilevel Monte Carlo.
# The paper gives the time to a cv, and no sizes. A cv of 10% takes workVariance ÷ 0.01 seconds.
# Quick form: --runs 2 --set 'sweep.estimator=[ams, mc]'
description: Splitting against other methods on Asian digitals (Tables 7 and 8)
tags: [paper, splitting]
model: { type: black-scholes, spot: 1, rate: 3%, volatility: 20% }
contract: { type: asian-digital, monitoring: 252, maturity: 1 }
simulation: { steps: 252 }
sweep:
  contract.right, contract.strike: [[call, 1.7], [put, 0.63]]
  estimator:
    - { type: mc, samples: 1e6 }
    - { type: antithetic, samples: 1e6 }
    - { type: mlmc, relativeTolerance: 20% }
    - { type: ams, samples: 50_000, discard: 45%, score: path }
    - { type: ams, samples: 50_000, discard: 45%, score: analytic }
runs: 50
