formatVersion: 1
title: Rogers (2016), Table 12, min puts under random volatilities and a random rate
note: |
  The figures, the European ones too, lie up to 1.5% below what a simulation of equations 3.14 to 3.17 gives.
columns:
  - { heading: European, ours: european }
  - { heading: low, ours: lower }
  - { heading: high, ours: upper }
rows:
  - [29.71 (0.10), 29.53 (0.06), 30.38 (0.12)]
  - [35.77 (0.11), 35.65 (0.07), 36.45 (0.15)]
  - [40.38 (0.12), 40.36 (0.07), 41.34 (0.17)]
  - [26.85 (0.10), 26.69 (0.06), 27.61 (0.12)]
  - [33.00 (0.11), 32.78 (0.07), 33.60 (0.15)]
  - [37.67 (0.12), 37.70 (0.07), 38.66 (0.17)]
