formatVersion: 1
title: Rogers (2016), Table 11, min puts under random volatilities
note: |
  The figures, the European ones too, lie up to 1.5% below what a simulation of equations 3.14 to 3.17 gives.
columns:
  - { heading: European, ours: european }
  - { heading: low, ours: lower }
  - { heading: high, ours: upper }
rows:
  - [22.17 (0.09), 22.14 (0.05), 22.89 (0.09)]
  - [26.78 (0.10), 26.66 (0.06), 27.42 (0.12)]
  - [30.08 (0.10), 29.99 (0.06), 31.03 (0.13)]
  - [32.83 (0.11), 32.86 (0.07), 33.74 (0.15)]
  - [35.37 (0.11), 35.33 (0.07), 36.40 (0.16)]
  - [37.49 (0.12), 37.50 (0.07), 38.65 (0.17)]
