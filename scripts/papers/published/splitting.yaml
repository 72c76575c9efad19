heston-digital:
  standard: [runs=1]
  rows: { Right: contract.right, Estimator: estimator.type, Score: estimator.score }
  measures: [time, timeToTenPercent]
  figures: [timeToTenPercent]
  published: |
    call mc:           311.62
    call antithetic:   233.2
    call mlmc:         190.41
    call ams path:     1.7
    call ams analytic: 1.64
    put mc:            307.55
    put antithetic:    231.21
    put mlmc:          188.73
    put ams path:      1.67
    put ams analytic:  1.71

asian-digital:
  standard: [runs=1]
  rows: { Right: contract.right, Estimator: estimator.type, Score: estimator.score }
  measures: [time, timeToTenPercent]
  figures: [timeToTenPercent]
  published: |
    call mc:           105.52
    call antithetic:   92.62
    call mlmc:         39.69
    call ams path:     3.85
    call ams analytic: 0.79
    put mc:            106.75
    put antithetic:    95.31
    put mlmc:          38.97
    put ams path:      3.910
    put ams analytic:  0.815

heston-asian-digital:
  standard: [runs=1]
  rows: { Right: contract.right, Estimator: estimator.type, Score: estimator.score }
  measures: [time, timeToTenPercent]
  figures: [timeToTenPercent]
  published: |
    call mc:           301.53
    call antithetic:   228.35
    call mlmc:         185.88
    call ams path:     14.08
    call ams analytic: 10.794
    put mc:            312.04
    put antithetic:    230.14
    put mlmc:          186.05
    put ams path:      15.28
    put ams analytic:  11

discard:
  standard: [runs=1, sweep.estimator.discard.step=20%]
  rows: { Contract: contract.type, Discard: estimator.discard }
  measures: [cv, time]
  figures: [time]
  published: |
    digital 0.05:       35.86
    digital 0.1:        20.02
    digital 0.15:       13.97
    digital 0.2:        11.41
    digital 0.25:       10.20
    digital 0.3:        8.96
    digital 0.35:       7.8
    digital 0.4:        7.38
    digital 0.45:       6.7
    asian-digital 0.05: 25.23
    asian-digital 0.1:  13.46
    asian-digital 0.15: 9.36
    asian-digital 0.2:  7.36
    asian-digital 0.25: 6.08
    asian-digital 0.3:  5.19
    asian-digital 0.35: 4.53
    asian-digital 0.4:  4.03
    asian-digital 0.45: 3.63

population:
  standard: [runs=1, sweep.estimator.samples.step=80000]
  rows: { Contract: contract.type, Paths: estimator.samples }
  measures: [cv, time]
  figures: [time]
  published: |
    digital 50000:        5.88
    digital 70000:        8.79
    digital 90000:        11.48
    digital 110000:       14.03
    digital 130000:       16.84
    digital 150000:       19.44
    digital 170000:       22.2
    digital 190000:       25.06
    digital 210000:       28.03
    asian-digital 50000:  3.96
    asian-digital 70000:  6.08
    asian-digital 90000:  7.94
    asian-digital 110000: 9.66
    asian-digital 130000: 11.62
    asian-digital 150000: 13.37
    asian-digital 170000: 15.12
    asian-digital 190000: 17.19
    asian-digital 210000: 19.05

extreme:
  standard: [runs=2]
  rows: { Score: estimator.score }
  measures: [cv, time, timeToTenPercent]
  figures: [timeToTenPercent]
  published: |
    path: 29.979
