# tailrun run cliquet.yaml --plugin cliquet.js
# Twelve monthly returns, each held within ±3%, can sum to 36% at most. Strikes near that make the payoff rare.
description: A cliquet of your own, as its strike grows remote
tags: [example, plugin]
model: { type: heston, spot: 100, rate: 3%, v0: 0.04, kappa: 2, theta: 0.04, xi: 0.3, rho: -0.7 }
contract: { type: cliquet, localFloor: -3%, localCap: 3%, monitoring: 12, maturity: 1 }
sweep:
  contract.strike: [0%, 10%, 20%, 25%]
runs: 20
