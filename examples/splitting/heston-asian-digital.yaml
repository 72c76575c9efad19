# yaml-language-server: $schema=../experiment.schema.json
# Gozzo 2025, Tables 9 and 10: splitting against plain, antithetic and multilevel Monte Carlo.
# The paper gives the time to a cv, and no sizes. A cv of 10% takes workVariance ÷ 0.01 seconds.
# Quick form: --runs 2 --set 'sweep.estimator=[ams, mc]'
description: Splitting against other methods on Heston Asian digitals (Tables 9 and 10)
tags: [paper, splitting]
model: { type: heston, spot: 1, rate: 3%, v0: 0.04, kappa: 2, theta: 0.04, xi: 0.3, rho: -0.5 }
contract: { type: asian-digital, monitoring: 252, maturity: 1 }
simulation: { steps: 252 }
sweep:
  contract.right, contract.strike: [[call, 1.6], [put, 0.55]]
  estimator:
    - { type: mc, samples: 1e6 }
    - { type: antithetic, samples: 1e6 }
    - { type: mlmc, relativeTolerance: 20% }
    - { type: ams, samples: 50_000, discard: 45%, score: path }
    - { type: ams, samples: 50_000, discard: 45%, score: analytic }
runs: 50
