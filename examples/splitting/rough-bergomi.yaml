# yaml-language-server: $schema=../experiment.schema.json
# Gozzo 2025 leaves rough volatility open, since splitting needs a Markov state to restart from. Here the state is the
# spot and a few factors of the variance. The two estimators share nothing but the model, and agree on about 2.5e-8.
description: Splitting and the default estimator on a far digital under rough Bergomi
tags: [splitting]
model: { type: rough-bergomi, spot: 100, rate: 0, hurst: 0.1, eta: 1, rho: -0.7, forwardVariance: 4% }
contract: { type: digital, right: put, strike: 3, maturity: 1 }
sweep:
  estimator:
    - { type: ams, samples: 10_000, score: analytic }
    - { type: auto }
runs: 20
