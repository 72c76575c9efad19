# yaml-language-server: $schema=../experiment.schema.json
# Thirty trades on one share, as a desk keeps them in a spreadsheet. Each row of trades.csv is priced on this market.
# For the book under three spots: --set 'sweep.model.spot=[90, 100, 110]'
description: A book of thirty mixed trades on one market
tags: [example, book]
model:
  type: black-scholes
  asOf: 2027-01-04
  spot: 100
  rate: { times: [3M, 1Y, 2Y], zeroRates: [4.2%, 3.8%, 3.5%] }
  volatility: { times: [3M, 1Y, 2Y], volatilities: [26%, 23%, 22%] }
  cashDividends: [{ time: 2027-05-12, amount: 2.5 }, { time: 2028-05-10, share: 2.5% }]
book: trades.csv
runs: 10
