# tailrun run cev.yaml --plugin cev.js
name: cev
description: Calls under the CEV model, from at the money, where the true price is 5.53356595, to one worth under 1e-6.
model: { type: cev, spot: 100, rate: 5%, dividend: 10%, sigma: 2, beta: 0.5 }
contract: { type: european, right: call, maturity: 1.2 }
sweep:
  contract.strike: [100, 150, 200, 250]
runs: 10
