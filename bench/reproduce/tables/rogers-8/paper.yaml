formatVersion: 1
title: Rogers (2016), Table 8, range options over a moving window
note: |
  The caption says T = 1, but the figures are those of T = 2.
columns:
  - { heading: European, ours: european }
  - { heading: low, ours: lower }
  - { heading: high, ours: upper }
rows:
  - [9.94 (0.03), 23.97 (0.02), 25.35 (0.04)]
  - [16.77 (0.05), 33.31 (0.03), 36.63 (0.07)]
  - [21.94 (0.06), 39.56 (0.03), 44.63 (0.09)]
  - [26.25 (0.07), 44.36 (0.04), 51.00 (0.11)]
  - [30.04 (0.08), 48.39 (0.04), 56.34 (0.14)]
