# The thesis prints three standard errors. A cv here is a third of that, over its estimate.
digital-put:
  standard: [runs=2]
  rows: { Scheme: simulation.scheme, Spot: model.spot }
  sideBySide: [optimised-is, mc]
  measures: [cv, time]
  figures: [price, cv]
  published: |
    euler 100: 0.0025 0.00016 | 0.0026 -
    euler 125: 1.33e-4 0.00068 | 1.35e-4 -
    euler 150: 7.55e-6 0.00076 | 1.01e-5 -
    euler 175: 4.87e-7 0.00071 | 9.60e-7 -
    euler 200: 3.60e-8 0.00074 | 2.80e-8 -

pilot-size:
  standard: [runs=2]
  rows: { Pilot: estimator.pilotSamples }
  measures: [cv, time]
  figures: [price]
  published: |
    1000:   0.0025
    5000:   0.0025
    10000:  0.0025
    100000: 0.0025

# The thesis prints three standard errors. A cv here is a third of that, over its estimate.
down-and-in:
  standard: [runs=1]
  rows: { Strike: contract.strike, Barrier: contract.lower }
  sideBySide: [optimised-is, mc]
  measures: [cv, time]
  figures: [price, cv]
  published: |
    100 80: 0.4159 0.0021 | 0.4169 0.0063
    100 70: 0.01709 0.0039 | 0.01780 0.026
    100 60: 1.29e-4 0.0096 | - -
    110 90: 1.7337 0.0013 | 1.7265 0.0036

digital-put-levels:
  standard: [runs=1]
  rows: { Scheme: simulation.scheme, Estimator: estimator.type, Tuned: estimator.tune, Objective: estimator.objective }
  measures: [bias, pathSteps, time]
  figures: [price, pathSteps]
  published: |
    euler mlmc:                              0.021113 1.97e9
    euler mlmc-is drift-scale difference:    0.020936 2.82e7
    euler mlmc-is drift-scale level:         0.020993 4.46e7
    milstein mlmc:                           0.020875 2.80e8
    milstein mlmc-is drift-scale difference: 0.020850 1.47e7
    milstein mlmc-is drift-scale level:      0.020906 2.04e7
    milstein mlmc-is full difference:        0.020966 1.41e7
    milstein mlmc-is drift difference:       0.020947 1.48e7
    milstein mlmc-is scale difference:       0.020951 1.49e8

down-and-in-levels:
  rows: { Estimator: estimator.type, Objective: estimator.objective }
  measures: [bias, pathSteps, time]
  figures: [price, pathSteps]
  published: |
    mlmc:               0.017047 1.36e9
    mlmc-is difference: 0.016863 9.47e7
    mlmc-is level:      0.016775 2.04e8

tuning-depth:
  rows: { Contract: contract.type, Tuned up to level: estimator.tuneUpToLevel }
  measures: [bias, pathSteps, time]
  figures: [pathSteps]
  published: |
    digital 2: 6.58e7
    digital 3: 6.10e7
    digital 4: 5.86e7
    digital 5: 5.78e7
    digital 9: 5.66e7
    barrier 2: 4.24e8
    barrier 3: 6.18e8
    barrier 4: 1.04e8
    barrier 5: 1.15e8
    barrier 9: 9.47e7

tolerance:
  standard: ['sweep.estimator.tolerance=[5e-4, 2e-4, 1e-4]']
  rows: { Tolerance: estimator.tolerance }
  sideBySide: [mlmc-is, mlmc]
  measures: [bias, pathSteps, time]
