# yaml-language-server: $schema=./experiment.schema.json
description: The Greeks of a down-and-in call, from a barrier that is often touched to one at which it hardly ever pays
tags: [example]
model: { type: black-scholes, spot: 100, rate: 5%, volatility: 20% }
contract: { type: barrier, knock: in, right: call, strike: 100, monitoring: 12, maturity: 1 }
greeks: [delta, gamma, vega, rho, theta, contract.lower]
runs: 20
sweep:
  contract.lower: [90, 80, 72, 65]
