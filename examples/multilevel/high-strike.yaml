# yaml-language-server: $schema=../experiment.schema.json
# Milani et al. 2025, Table II: a constant drift at twice the spot.
# The paper simulates at ten times the rate, which is a drift of (50% − 5%) ÷ 20% = 2.25.
# Quick form: --runs 2 --set estimator.samples=20000
description: Importance sampling at a high strike (Table II)
tags: [paper, multilevel]
model: { type: black-scholes, spot: 1, rate: 5%, volatility: 20% }
simulation: { scheme: euler, steps: 1000 }
sweep:
  contract:
    - { type: asian, right: call, strike: 2, monitoring: continuous, maturity: 1 }
    - { type: barrier, right: call, knock: out, strike: 2, upper: 2.5, monitoring: 1000, maturity: 1 }
  estimator: [{ type: drift-is, drift: 2.25, samples: 100_000 }, { type: mc, samples: 100_000 }]
runs: 20
