# tailrun run autocallable.yaml --plugin autocallable.js
# A note on the worst of three shares, fixed last December and observed each quarter, and the value of the capital that
# it may lose. Both move with the first share's spot, since the levels are shares of the initial fixings.
description: A worst-of autocallable of your own, and its rare loss
tags: [example, plugin]
model:
  type: multi-black-scholes
  asOf: 2027-01-04
  spots: [100, 50, 200]
  rate: 3%
  volatilities: [20%, 25%, 22%]
  correlation: 0.6
x-terms: &terms
  initial: [102.4, 48.7, 203.5]
  monitoring: [2027-03-19, 2027-06-18, 2027-09-17, 2027-12-17, 2028-03-17, 2028-06-16, 2028-09-15, 2028-12-15]
  maturity: 2028-12-15
sweep:
  contract:
    - { <<: *terms, type: autocallable, coupon: 8%, couponLevel: 70% }
    - { <<: *terms, type: autocallable-loss }
  contract.protection: [60%, 20%]
  model.spots.0: [80, 100]
runs: 20
