# tailrun run rare-asian.yaml --plugin quantlib-mc.yml --plugin numpy-mc.yml
# tailrun compare rare-asian
name: rare-asian
description: QuantLib, NumPy and auto side by side, on an Asian call that pays once in 2,000.
model: { type: black-scholes, spot: 100, rate: 5%, volatility: 20% }
contract: { type: asian, right: call, strike: 155, monitoring: 12, maturity: 1 }
sweep:
  estimator: [quantlib-mc, numpy-mc, auto]
runs: 100
