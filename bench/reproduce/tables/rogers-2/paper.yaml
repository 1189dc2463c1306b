formatVersion: 1
title: Rogers (2016), Table 2, calls on the highest of five assets
note: |
  The BG price for 6 dates and a spot of 100 is a misprint; the price is 25.92.
columns:
  - { heading: European, ours: european }
  - { heading: low, ours: lower }
  - { heading: BG price }
  - { heading: high, ours: upper }
rows:
  - [14.62 (0.06), 15.39 (0.08), 16.006, 16.18 (0.10)]
  - [22.98 (0.08), 24.37 (0.09), 25.284, 25.43 (0.12)]
  - [32.60 (0.09), 33.93 (0.11), 35.695, 35.86 (0.14)]
  - [14.58 (0.06), 15.92 (0.07), 16.474, 16.65 (0.08)]
  - [23.14 (0.08), 24.95 (0.08), 25.290, 26.31 (0.10)]
  - [32.64 (0.09), 35.03 (0.09), 36.479, 37.24 (0.13)]
  - [14.57 (0.06), 16.05 (0.07), 16.659, 16.93 (0.09)]
  - [23.05 (0.08), 25.14 (0.08), 26.158, 26.88 (0.11)]
  - [32.61 (0.09), 35.23 (0.09), 36.782, 37.57 (0.12)]
