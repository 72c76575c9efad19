# tailrun run portfolio.yaml --plugin portfolio.js
# The options are valued as the model values them, so the price, which is the risk-neutral mean loss, is 0.
description: The ten-day value at risk and expected shortfall of options sold on ten assets
tags: [example, plugin, risk]
model:
  type: multi-black-scholes
  spots: [100, 100, 100, 100, 100, 100, 100, 100, 100, 100]
  volatilities: [30%, 30%, 30%, 30%, 30%, 30%, 30%, 30%, 30%, 30%]
  correlation: 0.2
  rate: 5%
contract:
  { type: option-portfolio, calls: 10, puts: 5, expiry: 6M, volatility: 30%, rate: 5%, monitoring: 1, maturity: 10D }
risk: { drift: 8% }
sweep:
  risk.level: [99%, 99.99%, 99.9999%]
runs: 10
