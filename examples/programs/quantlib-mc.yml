type: quantlib-mc
command: [python3, quantlib_mc.py]
files: [quantlib_mc.py]
parameters: { samples: { type: integer, min: 2, default: 100000 } }
