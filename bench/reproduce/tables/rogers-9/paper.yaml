formatVersion: 1
title: Rogers (2016), Table 9, min puts as the correlation with the market varies
columns:
  - { heading: European, ours: european }
  - { heading: low, ours: lower }
  - { heading: high, ours: upper }
rows:
  - [38.81 (0.11), 38.81 (0.07), 39.95 (0.16)]
  - [39.32 (0.11), 39.09 (0.07), 40.16 (0.16)]
  - [38.85 (0.11), 38.72 (0.07), 39.90 (0.16)]
  - [37.58 (0.12), 37.63 (0.07), 38.87 (0.17)]
  - [36.00 (0.13), 35.82 (0.08), 37.06 (0.19)]
  - [33.33 (0.13), 33.00 (0.08), 34.15 (0.20)]
