# tailrun run autocallable.yaml --plugin autocallable.js
# A two-year note on the worst of three shares, observed each quarter, and the value of the capital that it may lose.
description: A worst-of autocallable of your own, and its rare loss
tags: [example, plugin]
model: { type: multi-black-scholes, spots: [100, 50, 200], rate: 3%, volatilities: [20%, 25%, 22%], correlation: 0.6 }
sweep:
  contract:
    - { type: autocallable, coupon: 8%, couponLevel: 70%, protection: 60%, monitoring: 8, maturity: 2 }
    - { type: autocallable-loss, protection: 60%, monitoring: 8, maturity: 2 }
  contract.protection: [60%, 40%, 20%]
runs: 20
