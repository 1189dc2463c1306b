formatVersion: 1
title: Barraquand and Martineau (1995), Table 4, calls on the highest of ten assets
note: |
  At a correlation of 1 these are the one-asset options of Table 1, where the paper's own figures differ by up to 0.06.
columns:
  - { heading: European, ours: european }
  - { heading: SSAP, ours: direct }
rows:
  - [12.66, 12.66]
  - [7.68, 7.68]
  - [2.98, 2.98]
  - [21.53, 21.54]
  - [16.62, 16.62]
  - [11.76, 11.76]
  - [27.91, 27.92]
  - [23.06, 23.08]
  - [18.24, 18.25]
  - [10.36, 10.36]
  - [5.54, 5.54]
  - [1.90, 1.90]
  - [16.52, 16.53]
  - [11.87, 11.87]
  - [7.81, 7.81]
  - [20.91, 20.92]
  - [16.38, 16.38]
  - [12.28, 12.28]
  - [5.41, 5.42]
  - [1.93, 1.93]
  - [0.42, 0.42]
  - [6.93, 6.95]
  - [4.00, 4.02]
  - [2.11, 2.11]
  - [8.14, 8.16]
  - [5.40, 5.42]
  - [3.44, 3.45]
