formatVersion: 1
title: Barraquand and Martineau (1995), Table 5, puts on the highest of ten assets
note: |
  At a correlation of 1 these are the one-asset options of Table 1, where the paper's own figures differ by up to 0.06.
columns:
  - { heading: European, ours: european }
  - { heading: SSAP, ours: direct }
rows:
  - [0.00, 0.00]
  - [0.00, 0.00]
  - [0.28, 5.00]
  - [0.00, 0.00]
  - [0.00, 0.01]
  - [0.06, 5.00]
  - [0.00, 0.00]
  - [0.00, 0.01]
  - [0.04, 5.00]
  - [0.00, 0.00]
  - [0.16, 0.26]
  - [1.49, 5.00]
  - [0.05, 0.07]
  - [0.32, 0.52]
  - [1.17, 5.00]
  - [0.10, 0.15]
  - [0.42, 0.69]
  - [1.18, 5.00]
  - [0.24, 0.24]
  - [1.73, 1.75]
  - [5.20, 5.27]
  - [1.30, 1.32]
  - [3.28, 3.34]
  - [6.31, 6.45]
  - [2.06, 2.11]
  - [4.18, 4.29]
  - [7.08, 7.30]
