# An American put on the sum of ten assets (Bayer, Häppölä and Tempone, 2019, section 3.5.3).
# The paper's correlation matrix is not symmetric as printed; this is its symmetric part.
name: projection-10
model:
  type: black-scholes
  spot: 100
  volatility: 0.125
  correlation:
    - [1, 0.2, 0.2, 0.35, 0.225, 0.225, 0.2, 0.2, 0.3, 0.2]
    - [0.2, 1, 0.2, 0.2, 0.1625, 0.2875, 0.45, 0.2, 0.2, 0.45]
    - [0.2, 0.2, 1, 0.2, 0.2, 0.2, 0.2, 0.2, 0.45, 0.2]
    - [0.35, 0.2, 0.2, 1, 0.2, 0.2, 0.2, 0.2, 0.425, 0.2]
    - [0.225, 0.1625, 0.2, 0.2, 1, 0.2, 0.2, 0.35, 0.425, 0.2]
    - [0.225, 0.2875, 0.2, 0.2, 0.2, 1, 0.2, 0.2, 0.275, 0.2]
    - [0.2, 0.45, 0.2, 0.2, 0.2, 0.2, 1, 0.2, 0.2, 0.2]
    - [0.2, 0.2, 0.2, 0.2, 0.35, 0.2, 0.2, 1, 0.2, -0.1]
    - [0.3, 0.2, 0.45, 0.425, 0.425, 0.275, 0.2, 0.2, 1, 0.2]
    - [0.2, 0.45, 0.2, 0.2, 0.2, 0.2, 0.2, -0.1, 0.2, 1]
  rate: 0.05
contract:
  type: put
  weights: 1
  strike: 1000
  maturity: 0.5
  exercise: american
method: projection
