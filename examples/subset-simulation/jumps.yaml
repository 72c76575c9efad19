# yaml-language-server: $schema=../experiment.schema.json
# Kontosakos et al. 2020, Table 3: the corridor under Kou's jumps.
# The paper does not give pUp, etaUp or etaDown, so these are ours, and the prices differ from its table.
# Quick form: --runs 2 --set estimator.samples=5000
description: Subset simulation under jumps (Table 3)
tags: [paper, subset-simulation]
model: { type: kou, spot: 100, rate: 10%, pUp: 0.4, etaUp: 10, etaDown: 5 }
contract: { type: barrier, right: call, knock: out, strike: 100, lower: 90, upper: 110, maturity: 1 }
estimator: { samples: 50_000 }
sweep:
  model.lambda: [1, 3]
  contract.monitoring: [25, 125]
  model.volatility: { from: 10%, to: 40%, step: 5% }
  estimator.type: [subset, mc]
runs: 100
