type: numpy-mc
command: [python3, numpy_mc.py]
files: [numpy_mc.py]
parameters: { samples: { type: integer, min: 2, default: 100000 } }
