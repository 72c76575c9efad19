type: r-antithetic
command: [Rscript, antithetic.R]
files: [antithetic.R]
parameters: { pairs: { type: integer, min: 2, default: 50000 } }
