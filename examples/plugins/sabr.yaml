# tailrun run sabr.yaml --plugin sabr.js
name: sabr
description: Calls under SABR, where the forward can fall to 0. At the money the true price is 0.193837.
model: { type: sabr, spot: 0.5, rate: 0, alpha: 0.5, beta: 0.5, nu: 0.4, rho: 0 }
contract: { type: european, right: call, maturity: 2 }
sweep:
  contract.strike: [0.5, 1, 2, 4]
runs: 10
