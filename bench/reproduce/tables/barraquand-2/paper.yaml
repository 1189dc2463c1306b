formatVersion: 1
title: Barraquand and Martineau (1995), Table 2, calls on the highest of three assets
note: |
  European and American are the paper's reference prices. American allows exercise on far more than our 10 dates.
  The second row's 3.84 is a misprint: parity with the first row and the puts of Table 3 gives 3.74.
columns:
  - { heading: European, ours: european }
  - { heading: American, ours: lower }
  - { heading: SSAP, ours: direct }
rows:
  - [8.59, 8.59, 8.59]
  - [3.84, 3.84, 3.84]
  - [0.89, 0.89, 0.90]
  - [12.55, 12.55, 12.55]
  - [7.87, 7.87, 7.87]
  - [4.26, 4.26, 4.27]
  - [15.29, 15.29, 15.30]
  - [10.72, 10.72, 10.73]
  - [6.96, 6.96, 6.98]
  - [7.78, 7.78, 7.78]
  - [3.18, 3.18, 3.18]
  - [0.82, 0.82, 0.83]
  - [10.97, 10.97, 10.96]
  - [6.69, 6.69, 6.69]
  - [3.70, 3.70, 3.71]
  - [13.23, 13.23, 13.24]
  - [9.11, 9.11, 9.12]
  - [5.98, 5.98, 5.99]
  - [6.53, 6.53, 6.54]
  - [2.38, 2.38, 2.38]
  - [0.74, 0.74, 0.74]
  - [8.51, 8.51, 8.53]
  - [4.92, 4.92, 4.93]
  - [2.97, 2.97, 2.99]
  - [10.04, 10.04, 10.07]
  - [6.64, 6.64, 6.67]
  - [4.61, 4.61, 4.64]
