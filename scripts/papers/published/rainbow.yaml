spread:
  standard: [runs=3]
  rows: { Strike: contract.strike }
  sideBySide: [dynamic-is, universal-is]
  measures: [cv, time]
  figures: [price, cv]
  published: |
    20: 1.2038 0.0024 | 1.1828 0.0070
    40: 0.0897 0.0033 | 0.0903 0.0125
    60: 0.0060 0.0039 | 0.0060 0.0183

outperformance-digital:
  standard: [runs=3]
  rows: { Strike: contract.strike }
  sideBySide: [dynamic-is, universal-is]
  measures: [cv, time]
  figures: [price, cv]
  published: |
    80:  3.41e-3 0.0064 | 3.45e-3 0.0297
    100: 2.41e-4 0.0065 | 2.35e-4 0.0340
    120: 2.05e-5 0.0068 | 2.09e-5 0.0544

multistrike:
  standard: [runs=3]
  rows: { First strike: contract.strikes.0 }
  sideBySide: [dynamic-is, universal-is]
  measures: [cv, time]
  figures: [price, cv]
  published: |
    60: 5.38e-2 0.0047 | 5.45e-2 0.0159
    70: 2.95e-3 0.0059 | 3.01e-3 0.0268
    80: 1.36e-4 0.0072 | 1.38e-4 0.0390

dimension:
  standard: [runs=1]
  rows: { Assets: model.spots.length }
  sideBySide: [dynamic-is, universal-is]
  measures: [cv, time]
  figures: [price, cv]
  published: |
    2:  2.01e-13 0.0031 | 1.96e-13 0.0221
    4:  4.10e-6 0.0024 | 3.73e-6 0.0344
    6:  4.24e-6 0.0035 | 4.60e-6 0.0638
    8:  5.52e-5 0.0029 | 5.21e-5 0.0770
    10: 5.51e-5 0.0028 | 5.42e-5 0.0995
    12: 1.5e-3 0.0028 | 1.6e-3 0.0807

basket:
  standard: [runs=3]
  rows: { Strike: contract.strike }
  sideBySide: [universal-is, mc]
  measures: [cv, time]
  figures: [price, cv]
  published: |
    50: 7.47e-3 0.0251 | 7.09e-3 0.0696
    55: 5.22e-4 0.0254 | 4.73e-4 0.247
    60: 3.30e-5 0.0416 | 1.20e-4 0.616

pyramid:
  standard: [runs=3]
  rows: { Strike: contract.strike }
  sideBySide: [universal-is, mc]
  measures: [cv, time]
  figures: [price, cv]
  published: |
    50: 2.66e-2 0.0161 | 2.74e-2 0.0672
    60: 4.67e-3 0.0200 | 5.03e-3 0.145
    70: 8.22e-4 0.0238 | 7.75e-4 0.301

madonna:
  standard: [runs=3]
  rows: { Strike: contract.strike }
  sideBySide: [universal-is, mc]
  measures: [cv, time]
  figures: [price, cv]
  published: |
    40: 1.07e-2 0.0167 | 0.93e-2 0.0953
    50: 1.06e-3 0.0236 | 1.52e-3 0.272
    60: 1.09e-4 0.0428 | 1.86e-4 0.594
