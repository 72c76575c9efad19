# yaml-language-server: $schema=../experiment.schema.json
# Gozzo 2025, Table 3: a digital call worth 2.5e-10. The paper uses only the path score, and gives no size.
# Quick form: --runs 2 --set estimator.samples=5000
description: Splitting on a digital far out of the money (Table 3)
tags: [paper, splitting]
model: { type: black-scholes, spot: 1, rate: 3%, volatility: 20% }
contract: { type: digital, right: call, strike: 3.5, maturity: 1 }
estimator: { type: ams, samples: 50_000, discard: 45% }
simulation: { steps: 252 }
sweep:
  estimator.score: [path, analytic]
runs: 50
