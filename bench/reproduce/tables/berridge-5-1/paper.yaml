formatVersion: 1
title: Berridge and Schumacher (2004), Table 5.1, geometric puts on 3 to 10 assets
note: |
  The raw and controlled values are the paper's own on 50,000 Sobol points, from its Tables 5.2, 5.3, 5.5 and 5.6.
  The first run spends minutes on the linear programs of 8 assets and more; later ones find them in the cache.
columns:
  - { heading: European, ours: european }
  - { heading: raw grid, ours: direct }
  - { heading: controlled }
  - { heading: exact, ours: price }
rows:
  - [1.3468, 1.5370, 1.5382, 1.5380]
  - [1.3468, 1.5584, 1.5595, 1.5597]
  - [1.2318, 1.4135, 1.4179, 1.4193]
  - [1.2318, 1.4332, 1.4376, 1.4392]
  - [1.1585, 1.3300, 1.3403, 1.3421]
  - [1.1585, 1.3489, 1.3592, 1.3625]
  - [1.1077, 1.2532, 1.2892, 1.2893]
  - [1.1077, 1.2721, 1.3082, 1.3094]
  - [1.0703, 1.1981, 1.2527, 1.2504]
  - [1.0703, 1.2182, 1.2728, 1.2703]
  - [1.0416, 1.1489, 1.2281, 1.2207]
  - [1.0416, 1.1693, 1.2484, 1.2404]
  - [1.0189, 1.1116, 1.2074, 1.1971]
  - [1.0189, 1.1316, 1.2274, 1.2167]
  - [1.0004, 1.0901, 1.1940, 1.1779]
  - [1.0004, 1.1102, 1.2141, 1.1974]
