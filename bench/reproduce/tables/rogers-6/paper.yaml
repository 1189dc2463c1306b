formatVersion: 1
title: Rogers (2016), Table 6, Asian calls with a floating strike
note: |
  The paper gives no rate; 0.06 reproduces it.
columns:
  - { heading: European, ours: european }
  - { heading: low, ours: lower }
  - { heading: high, ours: upper }
rows:
  - [3.98 (0.04), 10.62 (0.03), 10.81 (0.07)]
  - [3.936 (0.041), 8.347 (0.032), 8.618 (0.051)]
  - [3.866 (0.042), 7.136 (0.033), 7.485 (0.040)]
  - [3.873 (0.043), 6.558 (0.035), 6.909 (0.043)]
  - [3.942 (0.046), 6.137 (0.037), 6.529 (0.036)]
