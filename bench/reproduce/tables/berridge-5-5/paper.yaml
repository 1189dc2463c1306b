formatVersion: 1
title: Berridge and Schumacher (2004), Tables 5.5 and 5.6, 10 assets on 100,000 Sobol points
note: |
  The exact values are from its Table 5.1, and the raw ones from its Tables 5.2 and 5.3.
  The first run spends minutes on the linear programs of 8 assets and more; later ones find them in the cache.
columns:
  - { heading: European, ours: european }
  - { heading: raw grid, ours: direct }
  - { heading: controlled }
  - { heading: exact, ours: price }
rows:
  - [1.0004, 1.1080, 1.1881, 1.1779]
  - [1.0004, 1.1281, 1.2082, 1.1974]
