two-level:
  standard: [runs=10]
  rows: { Estimator: estimator.type }
  measures: [bias, variance, pathSteps, time]
  figures: [variance]
  published: |
    mlmc: 1.303e-8
    mc:   2.003e-8

cost:
  standard: [runs=2, 'sweep.estimator.tolerance=[1e-3, 5e-4, 2e-4]']
  rows: { Contract: contract.type, Tolerance: estimator.tolerance }
  sideBySide: [mlmc, adaptive-mc]
  measures: [bias, pathSteps, time]

high-strike:
  standard: [runs=3]
  rows: { Contract: contract.type, Estimator: estimator.type }
  measures: [variance, time]
  figures: [price, variance]
  published: |
    asian drift-is:   5.153e-10 1.746e-20
    asian mc:         0 -
    barrier drift-is: 4.362e-5 1.540e-13
    barrier mc:       4.832e-5 7.137e-11
