formatVersion: 1
title: Barraquand and Martineau (1995), Table 3, puts on the highest of three assets
note: |
  European and American are the paper's reference prices. American allows exercise on far more than our 10 dates.
columns:
  - { heading: European, ours: european }
  - { heading: American, ours: lower }
  - { heading: SSAP, ours: direct }
rows:
  - [0.00, 0.00, 0.00]
  - [0.13, 0.23, 0.23]
  - [2.26, 5.00, 5.00]
  - [0.01, 0.01, 0.01]
  - [0.25, 0.44, 0.45]
  - [1.55, 5.00, 5.00]
  - [0.03, 0.04, 0.04]
  - [0.31, 0.57, 0.58]
  - [1.41, 5.00, 5.00]
  - [0.00, 0.00, 0.00]
  - [0.38, 0.48, 0.49]
  - [3.00, 5.00, 5.00]
  - [0.07, 0.09, 0.09]
  - [0.72, 0.93, 0.94]
  - [2.65, 5.00, 5.00]
  - [0.17, 0.20, 0.20]
  - [0.91, 1.19, 1.21]
  - [2.63, 5.00, 5.00]
  - [0.01, 0.01, 0.01]
  - [0.84, 0.84, 0.85]
  - [4.18, 5.00, 5.00]
  - [0.19, 0.19, 0.19]
  - [1.51, 1.56, 1.57]
  - [4.49, 5.00, 5.00]
  - [0.41, 0.42, 0.42]
  - [1.87, 1.96, 1.97]
  - [4.70, 5.20, 5.20]
