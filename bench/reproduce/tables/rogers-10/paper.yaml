formatVersion: 1
title: Rogers (2016), Table 10, min puts under a random rate
columns:
  - { heading: European, ours: european }
  - { heading: low, ours: lower }
  - { heading: high, ours: upper }
rows:
  - [40.61 (0.12), 40.45 (0.07), 41.54 (0.18)]
  - [39.34 (0.12), 39.27 (0.07), 40.16 (0.18)]
  - [37.76 (0.12), 37.50 (0.07), 38.70 (0.17)]
  - [35.88 (0.12), 35.86 (0.07), 36.99 (0.17)]
