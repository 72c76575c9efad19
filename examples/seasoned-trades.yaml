# yaml-language-server: $schema=./experiment.schema.json
description: Trades that are under way, on dates, curves and cash dividends
tags: [example]
model:
  type: black-scholes
  asOf: 2027-01-04
  spot: 100
  rate: { times: [3M, 1Y, 2Y], zeroRates: [4.8%, 3.6%, 3.1%] }
  volatility: { times: [1M, 6M, 2Y], volatilities: [32%, 25%, 22%] }
  cashDividends: [{ time: 2027-04-14, amount: 1.6 }, { time: 2027-10-13, amount: 1.7 }]
sweep:
  contract:
    - { type: european, right: put, strike: 35, maturity: 2027-12-17, notional: -250_000 }
    - type: asian
      right: call
      strike: 125
      pastFixings: [97.1, 103.4]
      monitoring: [2027-01-29, 2027-02-26, 2027-03-31, 2027-04-30]
      maturity: 2027-05-04
    - {
        type: barrier,
        right: call,
        strike: 100,
        knock: out,
        lower: 85,
        rebate: 2,
        monitoring: continuous,
        maturity: 1Y,
      }
    - { type: touch, knock: in, upper: 250, payout: 1_000_000, paidAt: touch, monitoring: continuous, maturity: 9M }
    - { type: lookback, right: put, extremum: 112, monitoring: continuous, maturity: 2027-06-18 }
runs: 10
