formatVersion: 1
title: Rogers (2016), Table 3, basket puts
columns:
  - { heading: European, ours: european }
  - { heading: low, ours: lower }
  - { heading: KLM }
  - { heading: high, ours: upper }
rows:
  - [3.08 (0.01), 3.13 (0.02), 3.14, 3.25 (0.01)]
  - [2.89 (0.01), 2.93 (0.02), 2.94, 3.04 (0.01)]
  - [2.78 (0.01), 2.81 (0.02), 2.84, 2.94 (0.01)]
  - [2.72 (0.01), 2.75 (0.02), 2.77, 2.87 (0.01)]
  - [2.68 (0.01), 2.73 (0.01), 2.73, 2.83 (0.01)]
  - [2.56 (0.01), 2.60 (0.01), none, 2.70 (0.01)]
