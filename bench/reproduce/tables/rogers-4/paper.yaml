formatVersion: 1
title: Rogers (2016), Table 4, basket puts as the volatility varies
columns:
  - { heading: low, ours: lower }
  - { heading: high, ours: upper }
rows:
  - [2.98, 3.07]
  - [3.13, 3.25]
  - [3.28, 3.42]
  - [2.76, 2.87]
  - [2.93, 3.04]
  - [3.09, 3.20]
  - [2.68, 2.79]
  - [2.81, 2.94]
  - [2.97, 3.10]
  - [2.61, 2.72]
  - [2.75, 2.87]
  - [2.93, 3.04]
  - [2.58, 2.68]
  - [2.73, 2.83]
  - [2.86, 2.97]
