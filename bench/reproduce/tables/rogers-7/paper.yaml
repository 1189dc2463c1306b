formatVersion: 1
title: Rogers (2016), Table 7, lookback options over a moving window
note: |
  The caption says T = 1, but the figures are those of T = 2.
columns:
  - { heading: European, ours: european }
  - { heading: low, ours: lower }
  - { heading: high, ours: upper }
rows:
  - [103.50 (0.02), 117.67 (0.01), 118.51 (0.03)]
  - [105.96 (0.03), 124.71 (0.02), 126.46 (0.05)]
  - [107.80 (0.04), 129.24 (0.03), 131.86 (0.06)]
  - [109.38 (0.05), 132.62 (0.03), 135.74 (0.07)]
  - [110.79 (0.06), 135.35 (0.04), 138.77 (0.07)]
