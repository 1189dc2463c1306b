formatVersion: 1
title: Rogers (2016), Table 1, puts on the lowest of independent assets
note: |
  MC price is for continuous exercise, so it lies above the price for 40 dates in places.
columns:
  - { heading: European, ours: european }
  - { heading: low, ours: lower }
  - { heading: MC price }
  - { heading: high, ours: upper }
rows:
  - [24.78 (0.07), 24.71 (0.08), 25.16, 25.65 (0.30)]
  - [31.27 (0.06), 31.16 (0.08), 31.76, 32.29 (0.34)]
  - [35.75 (0.06), 35.74 (0.07), 36.28, 36.81 (0.35)]
  - [39.22 (0.06), 39.12 (0.07), 39.47, 39.84 (0.33)]
  - [48.01 (0.04), 47.81 (0.05), 48.33, 48.50 (0.28)]
  - [52.13 (0.04), 52.06 (0.04), 52.14, 52.62 (0.23)]
  - [57.82 (0.03), 57.66 (0.03), none, 58.21 (0.17)]
  - [62.28 (0.02), 62.18 (0.03), none, 62.57 (0.16)]
